import { once } from 'node:events';
import { symlink } from 'node:fs/promises';
import { get } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { readerOf } from './status.fixture.ts';

const farm = await sharedFarm();
const { ask, read } = readerOf(farm);

beforeAll(() =>
  farm.start(`
workers: { here: { type: local } }
builders: { unit: { workers: [here], steps: [{ name: test, command: echo ok }] } }
schedulers: { on-commit: { type: change, builders: [unit] } }
`),
);

test("each of Buildbot's addresses leads to its screen, under any path of a proxy", async () => {
  const screens = {
    '/waterfall': '/?view=waterfall',
    '/waterfall?builder=a&builder=b&category=c&category=d&branch=e&branch=f&show_events=false':
      '/?view=waterfall&builder=%22a%22%2C+%22b%22&category=c&category=d&branch=e+f&events=hidden',
    '/waterfall?last_time=120&show_time=60&num_events=5':
      '/?view=waterfall&from=1970-01-01T00%3A01%3A00.000Z&until=1970-01-01T00%3A02%3A00.000Z&limit=5',
    '/one_line_per_build': '/?view=recent&limit=20',
    '/one_box_per_builder/?branch=trunk': '/?view=overview&branch=trunk',
    '/buildslaves': '/workers',
    '/builders/unit%20docs/builds/1/steps/a%2Fb': '/builders/unit%20docs/builds/1?step=a%2Fb',
    '/builders/unit/builds/1/steps/test/logs/stdio': '/builders/unit/builds/1?step=test&log=stdio',
  };
  for (const [address, screen] of Object.entries(screens)) {
    const location = (await fetch(farm.url + address, { redirect: 'manual' })).headers.get('location');
    expect(new URL(location, `https://example.org/ci${address}`).href).toBe(
      `https://example.org/ci${screen}`,
    );
  }
  await farm.build('unit');
  expect(await read('/builders/unit/builds/1/steps/test/logs/stdio/text')).toBe('ok\n');
});

describe('public_html', () => {
  /** `fetch` would tidy the path first. */
  async function readAsTyped(path: string): Promise<string> {
    const { hostname, port } = new URL(farm.url);
    const headers = { authorization: `Bearer ${farm.token}` };
    const [response] = await once(get({ hostname, port, path, headers }), 'response');
    return Buffer.concat(await Array.fromAsync(response)).toString();
  }

  test('serves its files in a sandbox, and the UI keeps the front page', async () => {
    await farm.write('public_html/index.html', 'welcome');
    await farm.write('public_html/größe 1/index.html', 'sizes');
    await farm.write('public_html/robots.txt', '');
    const page = await ask('/index.html');
    expect(await page.text()).toBe('welcome');
    expect(page.headers.get('content-security-policy')).toMatch(/^sandbox (?!.*allow-same-origin)/);
    expect(await read('/größe 1/')).toBe('sizes');
    expect(await read('/robots.txt')).toBe('');
    expect(await read('/')).not.toBe('welcome');
  });

  test('has no way out', async () => {
    await farm.write('public_html/.git/config', 'on-commit');
    await farm.write('public_html-private/file', 'on-commit');
    await symlink('../farm.yaml', join(farm.home, 'public_html', 'file-link'));
    await symlink('..', join(farm.home, 'public_html', 'folder-link'));
    await symlink('../public_html-private', join(farm.home, 'public_html', 'sibling'));
    const paths = [
      ...['/../farm.yaml', '/%2e%2e/farm.yaml', '/..%2ffarm.yaml', '/..%5cfarm.yaml', '/%00', '/%ff'],
      ...['/file-link', '/folder-link/farm.yaml', '/sibling/file', '/.git/config', `/${farm.home}/farm.yaml`],
    ];
    for (const path of paths) expect(await readAsTyped(path), path).not.toMatch(/on-commit|internal error/i);
  });

  test("a browser's pass opens the folder, and nothing else", async () => {
    await farm.write('public_html/site/index.html', 'site');
    const page = await fetch(`${farm.url}/site?token=${farm.token}`, { headers: { accept: 'text/html' } });
    expect(page.url).toMatch(/\/public\/[\w-]+\/site\/$/);
    expect(await page.text()).toBe('site');
    expect((await fetch(new URL('../rss', page.url))).status).toBe(401);
    expect((await fetch(page.url.replace('/public/', '/public/1'))).status).toBe(401);
  });
});
