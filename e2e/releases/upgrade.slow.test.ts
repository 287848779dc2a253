import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildPath, path } from '../../main/client/client.ts';
import type { ChangeView } from '../../main/model/views/starting/change.ts';
import { checkIntegrity } from '../../main/store/database/database-file.ts';
import { ROOT, type TestFarm } from '../support/farm.ts';
import { newFarm } from '../support/farm-fixture.ts';
import { gate } from '../support/gate.ts';
import { processesUnder } from '../support/processes.ts';
import { problemsOf, verdicts } from '../support/toy-project.ts';
import { buildRelease } from './build-release.ts';
import { makeBusy, SECRET } from './busy-farm.ts';

const RELEASE = 'ca88e20115f330b3615e770b038edfd8152e6c52';
const HOLDER = { builder: 'holder', number: 1 };

let release: string;
beforeAll(async () => {
  release = await mkdtemp(join(tmpdir(), 'headrace-release-'));
  await buildRelease(RELEASE, release, ['agent', 'cli']);
}, 600_000);
afterAll(() => rm(release, { recursive: true, force: true }));

/** The routes that tell of the finished builds, and of whatever else an upgrade must leave as it is. */
async function historyRoutes(farm: TestFarm): Promise<string[]> {
  const routes = ['/changes', '/problems', '/flaky-tests'];
  for (const listed of await farm.list('/builds')) {
    if (listed.result === null) continue;
    const build = await farm.show(listed);
    const own = ['', '/tests', '/diagnostics', '/artifacts', '/explanation'];
    for (const { name, logs } of build.steps)
      for (const log of logs) own.push(path`/steps/${name}/logs/${log.name}/rows`);
    routes.push(`/buildsets/${build.buildset}`, ...own.map((route) => buildPath(build) + route));
  }
  return routes;
}

async function answersTo(farm: TestFarm, routes: string[]): Promise<Record<string, unknown>> {
  return Object.fromEntries(
    await Promise.all(routes.map(async (route) => [route, await farm.client.get(route)])),
  );
}

function query(farm: TestFarm, sql: string): unknown[] {
  const database = new Sqlite(join(farm.home, 'headrace.db'), { readonly: true });
  try {
    return database.prepare(sql).raw().all();
  } finally {
    database.close();
  }
}

const daemonsOf = (farm: TestFarm) =>
  processesUnder(farm.folder)
    .filter(({ argv }) => argv.includes('daemon'))
    .map(({ pid }) => pid);

test.each([
  { how: 'killed, with its commands still running', signal: 'SIGKILL', runsAlone: false },
  { how: 'stopped, and whose agent went on alone', signal: 'SIGTERM', runsAlone: true },
] as const)(
  'the work of a released master that was $how is finished, and its history reads the same',
  { timeout: 300_000 },
  async ({ signal, runsAlone }) => {
    const farm = await newFarm();
    farm.installation = release;
    const { sets, culprit, marks } = await makeBusy(farm);
    const routes = [...(await historyRoutes(farm)), ...(runsAlone ? [] : ['/queue', '/locks'])];
    const answers = await answersTo(farm, routes);
    // The release left a build out of its commit's list unless that commit's change had asked for it.
    const { builder, number, result, revision } = await farm.show({ builder: 'app', number: 5 });
    const { items: changes } = answers['/changes'] as { items: ChangeView[] };
    changes
      .find((change) => change.revision === revision && change.branch === 'main')
      .builds.push({ builder, number, result });
    const [oldAgent] = daemonsOf(farm);
    await farm.stop(signal);
    const bisected = query(farm, 'SELECT * FROM sightings ORDER BY number');
    expect(bisected.length).toBeGreaterThan(1);

    if (runsAlone) {
      await gate(farm, 'upgrade').open();
      await expect.poll(marks).toEqual(['hold', 'plain', 'secret', 'last']);
      // The bisection goes on as soon as the master is back.
      delete answers['/problems'];
    }
    farm.installation = ROOT;
    await farm.start();
    expect(await farm.client.get('/farm')).toMatchObject({ configErrors: [] });
    if (!runsAlone) {
      await farm.until(async () => (await farm.client.get('/workers/here')).state === 'online');
      expect(daemonsOf(farm)).toEqual([oldAgent]);
    }
    expect(await answersTo(farm, routes)).toMatchObject(answers);
    await gate(farm, 'upgrade').open();

    for (const id of Object.values(sets).flat())
      expect(await farm.finished(id), `set ${id}`).toMatchObject({ result: 'success', builds: [{}] });
    expect(await marks()).toEqual(['hold', 'plain', 'secret', 'last', 'waiter']);
    expect(await farm.text(HOLDER, 'hold')).toBe('holding\nreleased\n');
    expect(await farm.text(HOLDER, 'secret')).toBe('***\n***\n');
    expect(await farm.text(HOLDER, 'last')).toBe('***\n');
    expect(String(await farm.bytes(`${buildPath(HOLDER)}/artifacts/token`))).toBe(`${SECRET}\n`);
    expect(await farm.show({ builder: 'parent', number: 1 })).toMatchObject({
      children: [{ builder: 'child', number: 1, result: 'success' }],
    });
    for (const builder of ['tried', 'pulled'])
      for (const number of [1, 2]) expect(await farm.text({ builder, number }, 'read')).toBe(`${builder}\n`);

    expect(await verdicts(farm, 'app')).toMatchObject([{ test: 'adds', culprit: { revision: culprit } }]);
    expect(await problemsOf(farm, 'pulled')).toEqual([]);
    await expect.poll(() => daemonsOf(farm)).not.toContain(oldAgent);
    expect(await farm.build('waiter')).toMatchObject({ number: 2, result: 'success' });

    await farm.stop();
    expect(
      query(farm, 'SELECT problem, number, revision, outcome FROM bisectResults ORDER BY number'),
    ).toEqual(expect.arrayContaining(bisected));
    expect(query(farm, 'SELECT DISTINCT builder, kind, trust FROM builds ORDER BY builder, id')).toEqual([
      ['app', 'branch', 'trusted'],
      ['app', 'try', 'trusted'],
      ['app', 'pullRequest', 'untrusted'],
      ['app', 'tag', 'trusted'],
      ['app', 'bisection', 'trusted'],
      ['child', 'branch', 'trusted'],
      ['holder', 'branch', 'trusted'],
      ['parent', 'branch', 'trusted'],
      ['pulled', 'pullRequest', 'untrusted'],
      ['tried', 'try', 'trusted'],
      ['waiter', 'branch', 'trusted'],
    ]);
    await checkIntegrity(join(farm.home, 'headrace.db'));
    expect((await readFile(join(farm.home, 'headrace.db'))).includes(SECRET)).toBe(false);
  },
);
