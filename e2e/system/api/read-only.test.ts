import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { findHome } from '../../../main/files/home.ts';
import { sendFolder } from '../../../main/runs/send-folder.ts';
import { defineStep } from '../../../main/sdk/plugin.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const report = defineStep({
  options: z.object({}),
  run(step) {
    step.addHtml('page', '<p>Report</p>');
    return Promise.resolve({ result: 'success' });
  },
});

/** The addresses outside the API. */
const PAGES = [
  '/rss',
  '/atom',
  '/cc.xml',
  '/metrics',
  '/last_build/app/status.svg',
  '/waterfall',
  '/sign-in/ways',
  '/builders/app/builds/2/steps/test/logs/stdio/text',
];

const farm = await BuildHarness.forFile({ steps: { report } });
const home = findHome(farm.home);

/** Leaves a build running, requests queued and blocked, and a commit unpolled. Gives the values for the routes' paths. */
async function startBusyFarm(): Promise<Record<string, string | number>> {
  const repository = await TestRepository.create(join(farm.home, 'origin'));
  await repository.commit({
    'results.tap': '1..1\nok 1 - adds\n',
    covered: 'SF:results.tap\nDA:1,1\nend_of_record\n',
    '.headrace.yaml': 'builders: { own: { when: manual, steps: [make] } }',
  });
  await farm.start(`
workers: { here: { type: local } }
repositories: { origin: { type: git, url: origin, pollInterval: 0, pipeline: true } }
locks: { only: {} }
builders:
  app:
    workers: [here]
    bisect: true
    steps:
      - { type: checkout }
      - { type: report }
      - { type: upload, src: results.tap }
      - { type: test, coverage: lcov.info, command: "cp covered lcov.info; cat results.tap; ! grep -q 'not ok' results.tap" }
  held: { workers: [here], locks: [only], steps: [{ command: "echo started; ${gate(farm, 'held').wait}" }] }
  after: { workers: [here], needs: [held], steps: [{ command: exit 0 }] }
`);
  await farm.client.post('/repositories/origin/poll');
  await farm.build('app');
  const broken = await repository.commit({ 'results.tap': '1..1\nnot ok 1 - adds\n' });
  await farm.client.post('/repositories/origin/poll');
  await farm.build('app');
  await farm.until(async () => (await farm.client.get('/problems/1')).culprit);

  const patch = Buffer.from('--- /dev/null\n+++ b/new\n@@ -0,0 +1 @@\n+new\n').toString('base64');
  const { buildset } = await farm.client.post('/try', { patch, builders: ['app'] });
  await farm.finished(buildset);
  const tree = await sendFolder(farm.client, repository.folder, farm.home);
  const run = await farm.client.post('/runs', { folder: repository.folder, tree, command: ['ls'] });
  await farm.finished(run.buildset);
  await farm.client.post('/users', { name: 'ada', role: 'admin', password: 'long enough' });

  await farm.client.post('/workers/here/self-test');
  await expect.poll(() => farm.client.get('/workers/here/self-test')).toMatchObject({ state: 'passed' });

  await farm.force('held');
  await printed(farm, { builder: 'held', number: 1 }, 'shell', 'started');
  await farm.force('after');
  await repository.commit({ unpolled: '' });
  const [{ id: test }] = await farm.list<{ id: number }>('/builders/app/builds/2/tests');
  const [{ id: version }] = await farm.list<{ id: number }>('/config/versions');
  return {
    ...{ builders: 'app', builds: 2, steps: 'report', logs: 'page', artifacts: 'results.tap', tests: test },
    ...{ buildsets: buildset, changes: 1, problems: 1, versions: version, users: 'ada', workers: 'here' },
    ...{ projects: 'origin', repositories: 'origin', commits: broken, runs: run.buildset },
  };
}

/** Signs in by password, which, unlike a session or a user's token, is not recorded. */
async function get(path: string): Promise<number> {
  const headers = { authorization: `Basic ${btoa('ada:long enough')}` };
  const response = await fetch(farm.url + path, { headers, redirect: 'manual' });
  // The stream of events has no end.
  await (path.includes('/events') ? response.body?.cancel() : response.arrayBuffer());
  return response.status;
}

test('no GET writes to the database or to farm.yaml, or starts work that would', async () => {
  const values = await startBusyFarm();
  const { paths } = await farm.client.get('/openapi.json');
  const routes = Object.keys(paths)
    .filter((path) => 'get' in paths[path])
    // Only a builder of a repository's file has a definition to show.
    .map((path) => path.replace('{name}/definition', 'origin%2Fown/definition'))
    .map((path) => path.replace(/(\w+)\/\{\w+\}/g, (_, noun) => `${noun}/${values[noun]}`))
    .map((path) => (path === '/search' ? '/search?text=change' : path))
    .map((path) => `/api/v1${path}${path.endsWith('/test-history') ? '?name=adds' : ''}`);
  expect(routes.length).toBeGreaterThan(50);
  expect(await farm.list('/queue')).toMatchObject([{ builder: 'held' }]);

  const database = new Sqlite(home.database, { readonly: true });
  onTestFinished(() => void database.close());
  // SQLite changes this number whenever another connection commits a write.
  const version = (): unknown => database.pragma('data_version', { simple: true });
  const before = { version: version(), config: await readFile(home.config, 'utf8') };
  for (const path of [...routes, ...PAGES])
    expect({ path, status: await get(path), version: version() }).toEqual({
      path,
      status: path === '/waterfall' ? 302 : 200,
      version: before.version,
    });
  expect(await readFile(home.config, 'utf8')).toBe(before.config);

  // The unpolled commit is still new to the master, and storing it does change the number.
  await farm.client.post('/repositories/origin/poll');
  expect(version()).not.toBe(before.version);
});
