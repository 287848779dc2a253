import { expect, test } from 'vitest';
import { z } from 'zod';
import type { TestView } from '../../model/views/results/findings.ts';
import { busyWorkers, FILES, SPLIT_STEP, splitFarm } from './split.fixture.ts';

const CHECKOUT = { type: 'checkout' };
const BUILD = '/builders/suite/builds';

test('workers share the files, and their tests, output and artifacts are those of one build', async () => {
  const { farm, busy, letGo, ran } = await splitFarm({
    workers: { one: { properties: { colour: 'red' } }, two: { properties: { colour: 'blue' } } },
    builder: {
      steps: [
        CHECKOUT,
        { type: 'test', name: 'early', command: 'echo 1..1; echo ok - %(colour:-none)s', format: 'tap' },
        SPLIT_STEP,
        { type: 'upload', src: 'out' },
      ],
    },
  });
  await farm.force('suite');
  await busy(3);
  expect((await farm.client.get<{ running: unknown[] }>('/workers/three')).running).toHaveLength(1);
  await letGo();
  const build = await farm.buildWhen('suite', 1);

  expect(build).toMatchObject({ result: 'success', tests: { passed: 7 }, artifacts: 6, splitStep: 'test' });
  expect(build.steps.map(({ name }) => name)).toEqual(['checkout', 'early', 'test', 'upload']);
  expect(build.steps[2].text).toBe('6 passed; 6 files on 3 workers');
  expect(await ran()).toEqual(FILES);
  const tests = (await farm.list<TestView>(`${BUILD}/1/tests`)).filter(({ step }) => step !== 'early');
  expect(tests.map(({ step, name }) => `${step} ${name}`).sort()).toEqual(
    FILES.map((file) => `test ${file}`),
  );
  const rows = await farm.list<{ text: string }>(`${BUILD}/1/steps/test/logs/stdio/rows?count=1000`);
  for (const { name, row } of tests) expect(rows[row].text).toBe(`ok - ${name}`);
  for (const { worker, steps } of build.parts.slice(1))
    expect(await farm.text(build, steps[1].name)).toContain(
      { one: 'red', two: 'blue', three: 'none' }[worker],
    );
});

test('no matching file fails the step, and says where it looked', async () => {
  const step = { ...SPLIT_STEP, split: { files: ['t/*.t', '!t/**'] } };
  const { farm } = await splitFarm({ builder: { steps: [CHECKOUT, step] } });
  const build = await farm.build('suite');
  expect(build.result).toBe('failure');
  expect(build.text).toMatch(
    /^test: No file matches t\/\*\.t, !t\/\*\* in suite\/build on \w+\. Check "split.files"/,
  );
  expect(build.parts.filter(({ result }) => result === null)).toEqual([]);
});

test('a restart of the master repeats nothing', async () => {
  const { farm, busy, letGo, ran } = await splitFarm();
  await farm.force('suite');
  await busy(3);
  await farm.restart();
  await letGo('two');
  await farm.buildWhen('suite', 1, ({ tests }) => tests.passed > 0);
  await farm.stop();
  await letGo();
  await farm.start();
  expect(await farm.buildWhen('suite', 1)).toMatchObject({ result: 'success', tests: { passed: 6 } });
  expect(await ran()).toEqual(FILES);
  expect(await farm.list(`${BUILD}/1/tests`)).toHaveLength(6);
});

test('Stop ends every part, and leaves the alwaysRun steps', async () => {
  const cleanUp = { name: 'clean', command: 'true', alwaysRun: true };
  const { farm, busy, letGo } = await splitFarm({ builder: { steps: [CHECKOUT, SPLIT_STEP, cleanUp] } });
  await farm.force('suite');
  await busy(3);
  await farm.client.post(`${BUILD}/1/stop`, {});
  const build = await farm.buildWhen('suite', 1);
  expect(build.steps.map(({ result }) => result)).toEqual(['success', 'cancelled', 'success']);
  expect(build.parts.map(({ result }) => result)).toEqual(['cancelled', 'cancelled', 'cancelled']);
  await farm.force('suite');
  await busy(3, 'suite', 2);
  await letGo();
  await farm.buildWhen('suite', 2);
});

test('a worker joins when it comes free, and makes way for a build that waits for it', async () => {
  const wait = 'until test -e "$HEADRACE_HOME/go-other"; do sleep 0.02; done';
  const { farm, busy, letGo, ran } = await splitFarm({
    workers: { three: { maxBuilds: 1 } },
    builders: { other: { workers: 'three', steps: [wait] } },
  });
  await farm.force('other');
  await farm.buildWhen('other', 1, () => true);
  await farm.force('suite');
  expect(busyWorkers(await busy(2))).toEqual(['one', 'two']);
  await letGo('other');
  await busy(3);

  const waiting = await farm.force('other');
  await farm.until(async () => (await farm.list<{ waitsFor: string[] }>('/queue'))[0]?.waitsFor.length > 0);
  await letGo('three');
  await farm.finished(waiting);
  expect((await farm.show({ builder: 'suite', number: 1 })).parts[2]).toMatchObject({
    ...{ worker: 'three', result: 'success', files: 1 },
    text: 'made way for another build',
  });
  await letGo();
  expect((await farm.buildWhen('suite', 1)).result).toBe('success');
  expect(await ran()).toEqual(FILES);
});

test('a master lock is taken once, a worker lock on each worker, and only workers with the labels join', async () => {
  const labelled = { labels: ['fast'] };
  const { farm, busy, letGo } = await splitFarm({
    workers: { one: labelled, three: labelled },
    locks: { database: {}, licence: {}, cpu: { scope: 'worker' } },
    builder: {
      requires: ['fast'],
      locks: ['database'],
      steps: [
        { ...CHECKOUT, locks: ['licence'] },
        { ...SPLIT_STEP, locks: ['licence', 'cpu'] },
      ],
    },
  });
  const holders = async () =>
    (await farm.list<{ name: string; holders: unknown[] }>('/locks'))
      .map((lock) => `${lock.name} ${lock.holders.length}`)
      .sort();
  await farm.force('suite');
  expect(busyWorkers(await busy(2))).toEqual(['one', 'three']);
  expect(await holders()).toEqual(['cpu 2', 'database 1', 'licence 1']);
  await letGo();
  expect((await farm.buildWhen('suite', 1)).parts).toHaveLength(2);
  expect(await holders()).toEqual(['cpu 0', 'database 0', 'licence 0']);
});

test('a worker on which an earlier step fails leaves the files to the others', async () => {
  const { farm, letGo, ran } = await splitFarm({
    builder: { steps: [CHECKOUT, { name: 'install', command: 'test %(workername)s != three' }, SPLIT_STEP] },
  });
  await farm.force('suite');
  await farm.buildWhen('suite', 1, ({ parts }) => parts.some(({ result }) => result === 'failure'));
  await letGo();
  const build = await farm.buildWhen('suite', 1);
  expect(build.result).toBe('success');
  expect(build.steps[2].text).toContain('three could not join');
  expect(await ran()).toEqual(FILES);
});

test("each worker has the builder's services and cached steps, in a pipeline that keeps to its granted workers", async () => {
  const { farm, origin, busy, letGo } = await splitFarm({
    repository: { pipeline: { workers: ['two', 'three'] } },
  });
  const install = { command: 'echo made > made', cache: { key: 'run.sh', paths: 'made' } };
  const services = { db: { command: 'echo "serving $PORT"; sleep 600' } };
  const steps = [
    install,
    { ...SPLIT_STEP, command: `grep made made && echo "# %(db-port)s" && ${SPLIT_STEP.command}` },
  ];
  await origin.commit({ '.headrace.yaml': JSON.stringify({ builders: { ci: { services, steps } } }) });
  await farm.force('origin');
  expect(busyWorkers(await busy(2, 'origin/ci'))).toEqual(['three', 'two']);
  await letGo();
  const build = await farm.buildWhen('origin/ci', 1);
  expect(build).toMatchObject({ result: 'success', tests: { passed: 6 } });
  const [service, , , batch] = build.parts[1].steps;
  const [port] = /\d+/.exec(await farm.text(build, service.name));
  expect(await farm.text(build, batch.name)).toContain(`# ${port}\n`);
  expect(port).not.toBe(String(build.properties['db-port']));
  expect(service.logs[0].complete).toBe(true);
});

test('a list of arguments gets one for each folder, and a plugin step keeps its own option "split"', async () => {
  const own = {
    options: z.object({ split: z.string() }),
    run: (step) => Promise.resolve({ result: 'success' as const, text: step.options.split }),
  };
  const folders = {
    name: 'folders',
    split: { files: '**/*.t', by: 'folder' },
    command: ['echo', '--in=%(files)s'],
  };
  const { farm } = await splitFarm({
    plugin: { steps: { own } },
    builder: { steps: [CHECKOUT, { type: 'own', split: 'mine' }, folders] },
  });
  const build = await farm.build('suite');
  expect(build.steps[1].text).toBe('mine');
  expect(await farm.text(build, 'folders')).toBe('--in=./t\n');
});

test('a lost batch is run again, and too many on its own worker have the build tried again', async () => {
  const step = {
    split: { files: 't/a.t' },
    command: 'echo %(files)s; test %(buildnumber)s = 2',
    decodeRC: { 1: 'retry' },
  };
  const { farm } = await splitFarm({ builder: { workers: 'one', steps: [CHECKOUT, step] } });
  expect(await farm.build('suite')).toMatchObject({ number: 2, result: 'success' });
  const { result, parts } = await farm.show({ builder: 'suite', number: 1 });
  expect([result, ...parts[0].steps.map((batch) => batch.result)]).toEqual([
    'retry',
    'retry',
    'retry',
    'retry',
  ]);
});
