import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { python } from '../../support/python.ts';
import { startProxy } from '../../support/reverse-proxy.ts';
import { BRANCH, readerOf, SHOWN, startWithHistory } from './status.fixture.ts';

const farm = await sharedFarm();
const { ask, read } = readerOf(farm);

beforeAll(() => startWithHistory(farm), 60_000);

test('nothing is told without a token, which may also be in the query', async () => {
  await farm.write('public_html/notes.txt', 'notes');
  const paths = [
    ...['/rss', '/atom', '/cc.xml', '/metrics', '/notes.txt'],
    ...['/last_build/unit/status.svg', '/builders/unit/builds/2/steps/test/logs/stdio/text'],
  ];
  for (const path of paths) {
    expect((await fetch(farm.url + path)).status, path).toBe(401);
    expect((await fetch(`${farm.url}${path}?token=${farm.token}`)).status, path).toBe(200);
  }
  expect((await fetch(`${farm.url}/xmlrpc`, { method: 'POST' })).status).toBe(401);
  expect((await fetch(`${farm.url}/last_build/unit/status.png`)).status).toBe(401);
});

describe.each(['rss', 'atom'])('the %s feed', (format) => {
  interface Feed {
    error: string;
    version: string;
    entries: { title: string; link: string; tags: string[]; text: string }[];
  }

  // The parser's own cleaning is off, or it would hide markup that got through.
  const PARSE = `
import feedparser, html.parser
class Page(html.parser.HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = set(), ''
        self.feed(source)
    def handle_starttag(self, tag, attributes): self.tags.add(tag)
    def handle_data(self, data): self.text += data
def entry(item):
    page = Page(item.summary)
    return dict(title=item.title, link=item.link, tags=sorted(page.tags), text=page.text)
feeds = [feedparser.parse(url, sanitize_html=False) for url in given]
answer = [dict(error=str(feed.get('bozo_exception', '')), version=feed.version, entries=[entry(item) for item in feed.entries]) for feed in feeds]`;

  const parse = (...queries: string[]) =>
    python<Feed[]>(
      PARSE,
      queries.map((query) => `${farm.url}/${format}?token=${farm.token}&${query}`),
    );

  test('explains each failure, and what people wrote stays text', async () => {
    const [{ error, version, entries }] = await parse('builder=unit');
    expect({ error, version }).toEqual({ error: '', version: format === 'rss' ? 'rss20' : 'atom10' });
    expect(entries).toMatchObject([{ title: 'unit #1 failed', link: `${farm.url}/builders/unit/builds/1` }]);
    expect(entries[0].tags).toEqual(['li', 'p', 'pre', 'strong', 'ul']);
    expect(entries[0].text).toContain(`Built ${BRANCH} at `);
    expect(entries[0].text).toContain(`Changes:${SHOWN} (tester <tester@example.org>)`);
    expect(entries[0].text).toMatch(/Failed tests:.*<script>alert/);
    expect(entries[0].text).toMatch(/not ok 1 - <script>.*😀\nred/);
    expect(await read(`/${format}?token=${farm.token}`)).not.toContain(farm.token);
  });

  test("takes the waterfall's filters", async () => {
    const all = ['ports-here-1 #1 failed', 'unit docs #1 failed', 'unit #1 failed'];
    const second = Date.parse((await farm.show({ builder: 'unit docs', number: 1 })).finishedAt) / 1000;
    const expected = {
      '': all,
      'builder=unit+docs&builder=ports': all.slice(0, 2),
      'category=quick&category=slow': all.slice(2),
      'branch=trunk': all.slice(0, 2),
      [`branch=other&branch=${encodeURIComponent(BRANCH)}`]: all.slice(2),
      'num_events=1': all.slice(0, 1),
      [`first_time=${second}`]: all.slice(0, 2),
      [`last_time=${second}&show_time=3600`]: all.slice(2),
      'last_time=1000': [],
    };
    const feeds = await parse(...Object.keys(expected));
    expect(feeds.map(({ entries }) => entries.map(({ title }) => title))).toEqual(Object.values(expected));
    expect(await read(`/${format}?builder=unti`)).toContain('Did you mean \\"unit\\"?');
    expect(await read(`/${format}?last_time=noon`)).toContain('should be a number of seconds');
  });
});

test('a badge shows the last result, which no try changes', async () => {
  const title = async (path: string) => /<title>(.*)<\/title>/.exec(await read(`/last_build/${path}`))?.[1];
  expect(await title('unit/status.svg')).toBe('unit: passing');
  expect(await title('unit/status.svg?branch=trunk&style=plastic')).toBe('unit: passing');
  expect(await title(`unit/status.svg?branch=${encodeURIComponent(BRANCH)}`)).toBe('unit: failing');
  expect(await title('ports/status.svg?label=%3Ci%3E%01')).toBe('&lt;i&gt;\ufffd: failing');
  expect(await title('unbuilt/status.svg')).toBe('unbuilt: no builds');
  expect((await ask('/last_build/nothing/status.svg')).status).toBe(404);
  expect((await ask('/last_build/unit/status.svg?style=odd')).status).toBe(400);

  for (const [builder, face] of Object.entries({ unit: 'success', 'unit%20docs': 'failure' })) {
    const png = await ask(`/last_build/${builder}/status.png`);
    expect(Object.fromEntries(png.headers)).toMatchObject({
      'content-type': 'image/png',
      'cache-control': 'no-cache, max-age=0',
      'cross-origin-resource-policy': 'cross-origin',
    });
    expect(Buffer.from(await png.arrayBuffer())).toEqual(
      await readFile(join(ROOT, 'renderer', 'public', 'badges', `${face}.png`)),
    );
  }
});

test('cc.xml has a project for each builder', async () => {
  const projects = await python<Record<string, string>[]>(
    'import xml.etree.ElementTree as xml\nanswer = [project.attrib for project in xml.fromstring(given)]',
    await read('/cc.xml?builder=unit&builder=unit+docs&builder=unbuilt'),
  );
  expect(projects).toMatchObject([
    { name: 'unit', activity: 'Sleeping', lastBuildStatus: 'Success', lastBuildLabel: '2' },
    { name: 'unit docs', lastBuildStatus: 'Failure', webUrl: `${farm.url}/builders/unit%20docs/builds/1` },
    { name: 'unbuilt', lastBuildStatus: 'Unknown', lastBuildTime: '1970-01-01T00:00:00Z' },
  ]);
});

test.each([true, false])('anybody may be let in, behind a proxy that strips its path: %s', async (strips) => {
  const proxy = await startProxy(() => farm.url, { strips });
  onTestFinished(() => proxy.close());
  const config = (await readFile(join(farm.home, 'farm.yaml'), 'utf8')).replace(/^web: .*$/m, '');
  await farm.reconfigure(`${config}web: { anonymous: true, publicUrl: ${proxy.url} }\n`);
  await farm.write('public_html/site/index.html', 'site');
  const open = (path: string) =>
    fetch(proxy.url + path, { headers: { accept: 'text/html', 'sec-fetch-site': 'cross-site' } });

  expect(await (await open('/last_build/unit/status.svg')).text()).toContain('unit: passing');
  expect(await (await open('/atom')).text()).toContain(`href="${proxy.url}/builders/unit/builds/1"`);
  expect((await open('/buildslaves/here')).url).toBe(`${proxy.url}/workers/here`);
  expect(await (await open('/site')).text()).toBe('site');
  expect(proxy.strays).toEqual([]);
});
