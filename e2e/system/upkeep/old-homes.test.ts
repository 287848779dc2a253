import { readdirSync, readFileSync } from 'node:fs';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { buildPath, path } from '../../../main/client/client.ts';
import { buildDetail, buildsetView } from '../../../main/model/views/builds/build.ts';
import { checkIntegrity } from '../../../main/store/database/database-file.ts';
import { migrations } from '../../../main/store/database/migrations.ts';
import { ROOT } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { schemaOf } from '../../support/home-dump.ts';

const FIXTURES = join(ROOT, 'e2e', 'fixtures');
const homes = readdirSync(FIXTURES).filter((name) => name.startsWith('home-v'));

function schemaAfter(sql: string): string[] {
  const sqlite = new Sqlite(':memory:').exec(sql);
  const schema = schemaOf(sqlite);
  sqlite.close();
  return schema;
}

test('each format has a fixture', () => {
  expect(homes.toSorted()).toEqual(migrations.map((_sql, index) => `home-v${index + 1}`).sort());
});

describe.each(homes)('%s', (name) => {
  const dump = readFileSync(join(FIXTURES, name, 'headrace.sql'), 'utf8');

  test('has the schema that its migrations give, since a released one is never edited', () => {
    const applied = migrations.slice(0, Number(name.replace('home-v', '')));
    expect(schemaAfter(applied.join(';')), 'Before a release, run "npm run fixture:home"').toEqual(
      schemaAfter(dump),
    );
  });

  test('is read whole through the API, and its queued request is built', async () => {
    const farm = await newFarm();
    await cp(join(FIXTURES, name), farm.home, { recursive: true });
    new Sqlite(join(farm.home, 'headrace.db')).exec(dump).close();
    const { client } = await farm.start();
    expect(await client.get('/farm')).toMatchObject({ configErrors: [] });

    const builds = {};
    for (const listed of await farm.list('/builds')) {
      const build = buildDetail.parse(await farm.show(listed));
      buildsetView.parse(await client.get(`/buildsets/${build.buildset}`));
      for (const step of build.steps) {
        for (const log of step.logs) {
          expect(await farm.rows(build, step.name, log.name)).toHaveLength(log.rows);
          expect(Buffer.byteLength(await farm.text(build, step.name, log.name))).toBe(log.bytes);
        }
      }
      const artifacts = await farm.list(`${buildPath(build)}/artifacts`);
      for (const artifact of artifacts)
        expect(await farm.bytes(buildPath(build) + path`/artifacts/${artifact.path}`)).toHaveLength(
          artifact.size,
        );
      const tests = await farm.list(`${buildPath(build)}/tests`);
      builds[`${build.builder} ${build.number}`] = { ...build, tests, artifacts };
    }
    expect(builds).toMatchObject({
      'full 1': { result: 'success', pinned: true, artifacts: [{ path: 'check.sh' }], changes: [{ id: 1 }] },
      'full 2': { result: 'failure', tests: [{ name: 'carries', status: 'failed' }, { name: 'adds' }] },
      'full 3': { try: true },
      'parent 1': { children: [{ builder: 'child', number: 1, result: 'success' }] },
    });
    expect(String(await farm.bytes(`/buildsets/${builds['full 3'].buildset}/patch`))).toContain('+tried');
    expect(await farm.list('/changes')).toHaveLength(2);
    expect((await client.get('/waterfall')).builds).toHaveLength(5);
    expect(await farm.list('/schedulers')).toContainEqual(
      expect.objectContaining({ name: 'patient', nextRun: expect.any(String) }),
    );

    expect(await client.get('/builders/full')).toMatchObject({ lastBuild: { number: 2 } });
    expect(await client.get('/repositories/widget/status')).toMatchObject({
      state: 'failed',
      builds: [{ builder: 'full', number: 2, result: 'failure' }],
    });

    expect(await client.get('/builders/child')).toMatchObject({ paused: true, queued: 1 });
    await client.post('/builders/child/resume');
    expect(await farm.buildWhen('child', 2)).toMatchObject({ result: 'success' });
    await checkIntegrity(join(farm.home, 'headrace.db'));
  });
});
