import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test, vi } from 'vitest';
import { gate, printed } from '../../e2e/support/gate.ts';
import { processesUnder } from '../../e2e/support/processes.ts';
import { findHome } from '../files/home.ts';
import { WriteAheadLog } from '../store/database/write-ahead-log.ts';
import { BuildHarness } from './build-harness.fixture.ts';

const BUILD = { builder: 'a', number: 1 };

test('a build whose agent is killed ends as retry, and its request is built again', async () => {
  const farm = await BuildHarness.forTest();
  const command = `echo started; [ %(buildnumber)s = 2 ] || ${gate(farm, 'never').wait}`;
  await farm.start(
    JSON.stringify({
      workers: { here: { type: 'local' } },
      builders: { a: { workers: 'here', steps: [{ command }] } },
    }),
  );
  const buildset = await farm.force('a');
  await printed(farm, BUILD, 'shell', 'started');

  const daemon = processesUnder(farm.folder).find(({ argv }) => argv.includes('daemon'));
  process.kill(daemon.pid, 'SIGKILL');

  expect(await farm.finished(buildset)).toMatchObject({
    result: 'success',
    builds: [{ result: 'retry' }, { result: 'success' }],
  });
  expect(await farm.text(BUILD, 'shell')).toBe('started\n');
});

test("a build ends only once its last command's outcome is on the disk", async () => {
  const farm = await BuildHarness.forTest();
  await farm.start(`
    workers: { here: { type: local } }
    builders: { a: { workers: here, steps: [{ command: 'true' }] } }`);
  const reader = new Sqlite(findHome(farm.home).database, { readonly: true });
  const column = (sql: string) => reader.prepare(sql).pluck().all();
  const resultsOnceSynced = [];
  const { sync } = WriteAheadLog.prototype;
  const spy = vi.spyOn(WriteAheadLog.prototype, 'sync').mockImplementation(async function () {
    const hasOutcome = column('SELECT 1 FROM effects WHERE outcome IS NOT NULL').length > 0;
    await sync.call(this);
    if (hasOutcome) resultsOnceSynced.push(...column('SELECT result FROM builds'));
  });
  onTestFinished(() => {
    spy.mockRestore();
    reader.close();
  });

  expect((await farm.build('a')).result).toBe('success');
  expect(resultsOnceSynced[0]).toBeNull();
});
