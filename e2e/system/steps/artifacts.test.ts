import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildPath } from '../../../main/client/client.ts';
import type { ArtifactView } from '../../../main/model/views/builds/artifact.ts';
import type { Page } from '../../../main/model/views/fields.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';

const WORKERS = 'workers: { w: { type: local } }';
const MAKE_TREE = `command: |
          mkdir -p out/empty out/sub; printf text >'out/ñ a.txt'; printf asar >out/out.asar
          printf '<script>' >'out/sub/100% #1?.html'; printf 'echo ran' >out/run; chmod +x out/run; : >out/zero`;
const TREE = ['empty', 'out.asar', 'run', 'sub', 'sub/100% #1?.html', 'zero', 'ñ a.txt'];

const farm = await sharedFarm();
await farm.start(WORKERS);

const treeOf = (folder: string): unknown[] => fs.readdirSync(folder, { recursive: true }).sort();
const modeOf = (file: string): number => fs.statSync(file).mode & 0o777;

test('an upload becomes artifacts, which are listed, served as attachments and saved', async () => {
  await farm.reconfigure(`${WORKERS}
builders:
  make:
    workers: [w]
    steps:
      - ${MAKE_TREE}
      - { type: upload, src: out }`);
  const build = await farm.build('make');
  expect(build).toMatchObject({ result: 'success', artifacts: 5, steps: [{}, { text: '5 files, 24 B' }] });

  const route = `${buildPath(build)}/artifacts`;
  const first = await farm.client.get<Page<ArtifactView>>(`${route}?limit=4`);
  expect(first.items[1]).toEqual({ path: 'out/run', size: 8, executable: true, step: 'upload' });
  expect(await farm.client.get(`${route}?cursor=${first.next}`)).toMatchObject({
    items: [{ path: 'out/ñ a.txt' }],
    next: null,
  });

  const page = await fetch(`${farm.url}/api/v1${route}/out/sub/${encodeURIComponent('100% #1?.html')}`, {
    headers: { authorization: `Bearer ${farm.token}` },
  });
  expect(await page.text()).toBe('<script>');
  expect(Object.fromEntries(page.headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': 'attachment; filename="100% #1?.html"',
    'x-content-type-options': 'nosniff',
  });
  const accented = await fetch(`${farm.url}/api/v1${route}/out/${encodeURIComponent('ñ a.txt')}`, {
    method: 'HEAD',
    headers: { authorization: `Bearer ${farm.token}` },
  });
  expect(accented.headers.get('content-disposition')).toContain(`filename*=UTF-8''%C3%B1%20a.txt`);
  await expect(farm.bytes(`${route}/..%2F..%2Fmaster.json`)).rejects.toThrow('has no artifact');

  const saved = join(farm.folder, 'saved');
  const { stdout } = await farm.cli('artifacts', build.builder, '1', '--save', saved);
  expect(stdout).toMatch(/out\/ñ a\.txt +4 B +upload/);
  expect(treeOf(join(saved, 'out'))).toEqual(TREE.slice(1));
  expect(fs.readFileSync(join(saved, 'out/out.asar'), 'utf8')).toBe('asar');
  expect(modeOf(join(saved, 'out/run')) & 0o100).toBe(0o100);
  expect((await farm.cli('artifacts', build.builder, '9')).exitCode).toBe(2);
});

test('after a rebuild of the failed builder, a dependent build has the artifacts of the others too', async () => {
  const make = (more) =>
    `{ command: "touch %(buildername)s; ${more}", haltOnFailure: true }, { type: upload, src: "*" }`;
  await farm.reconfigure(`${WORKERS}
schedulers:
  commits: { type: change, builders: [steady, moody] }
  then: { type: dependent, upstream: commits, builders: [release] }
builders:
  steady: { workers: [w], steps: [${make('true')}] }
  moody: { workers: [w], steps: [${make('test %(buildnumber)s = 2')}] }
  release: { workers: [w], steps: [{ type: download, from: upstream }] }`);
  await farm.client.post('/changes', { who: 'tester', files: ['a'] });
  await Promise.all([farm.buildWhen('steady', 1), farm.buildWhen('moody', 1)]);
  await farm.cli('rebuild', 'moody', '1', '--failed');
  await farm.buildWhen('release', 1);
  expect(treeOf(join(farm.home, 'workers/w/release/build'))).toEqual(['moody', 'steady']);
});
