import { beforeAll, expect, test } from 'vitest';
import { BuildHarness } from '../../builds/build-harness.fixture.ts';

const farm = await BuildHarness.forFile();

beforeAll(async () => {
  const pages =
    'for page in index.html "a b/index.html" "a b/100% #1.html" style.css; do echo "$page" > "html/$page"; done';
  const steps = [{ command: ['sh', '-c', `mkdir -p "html/a b"; ${pages}`] }, { type: 'upload', src: 'html' }];
  await farm.start(
    JSON.stringify({ workers: { here: { type: 'local' } }, builders: { unit: { workers: 'here', steps } } }),
  );
  await farm.build('unit');
  await farm.build('unit');
});

const open = (path: string, token = farm.token) =>
  fetch(`${farm.url}/builders/unit/builds/1/reports/${path}`, {
    headers: { authorization: `Bearer ${token}` },
  });

test('a build lists the top page of its report', async () => {
  expect((await farm.show({ builder: 'unit', number: 1 })).reports).toEqual(['html/index.html']);
});

test('a page opens in a sandbox with no scripts, and its relative links need no credentials', async () => {
  const page = await open('html%2Findex.html');
  expect(await page.text()).toBe('index.html\n');
  expect(page.headers.get('content-type')).toContain('text/html');
  expect(page.headers.get('content-security-policy')).toMatch(
    /^sandbox (?!.*(allow-scripts|allow-same-origin))/,
  );

  const follow = (link: string) => fetch(new URL(link, page.url));
  expect((await follow('style.css')).headers.get('content-type')).toContain('text/css');
  expect(await (await follow('a%20b/100%25%20%231.html')).text()).toBe('a b/100% #1.html\n');
  const folder = await follow('a%20b');
  expect([folder.url.endsWith('/a%20b/'), await folder.text()]).toEqual([true, 'a b/index.html\n']);
  expect((await follow('gone.html')).status).toBe(404);
});

test('only someone who may view gets a pass, and it opens one build for an hour', async () => {
  expect((await open('html/index.html', 'wrong')).status).toBe(401);
  const { url } = await open('html/index.html');
  expect((await fetch(url.replace('/reports/1/', '/reports/2/'))).status).toBe(403);
  farm.clock.advance(3_600_000);
  expect(await (await fetch(url)).text()).toContain('This link has expired');
});
