import { expect, onTestFinished, test } from 'vitest';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { builtIns } from '../built-ins.ts';
import { errorsOf, farmOf } from '../config/load.fixture.ts';
import { loadText } from '../config/load.ts';
import { QueueHarness } from '../queue/queue-harness.fixture.ts';
import { openStore } from '../store/store.ts';
import { WorkerLabels } from './worker-labels.ts';

const farmWith = (labels: string): string => `
workers: { plain: { type: local }, fast: { type: local, labels: [${labels}] } }
builders:
  any: { matrix: { need: [Fast] }, requires: [linux, '%(need)s'], steps: ['true'] }
  first: { workers: plain, steps: [sleep 600] }
  cuda: { requires: gpu, steps: ['true'] }
  later: { needs: first, requires: windows, steps: ['true'] }
  parent: { workers: plain, steps: [{ type: trigger, schedulers: child, waitForFinish: true }] }
schedulers: { child: { type: triggerable, builders: [cuda] } }
`;

test('builds go by labels, and one that no worker fits says so until a worker does', async () => {
  const farm = await (await BuildHarness.forTest()).start(farmWith('fast'));
  const planOf = async (id: number) => (await farm.client.get('/buildsets/:id', { params: { id } })).plan;
  expect(await farm.build('any-Fast')).toMatchObject({ result: 'success', worker: 'fast' });
  expect((await farm.list('/workers'))[1]).toMatchObject({
    labels: ['fast', 'linux', process.arch],
    builders: ['any-Fast'],
  });
  expect((await farm.build('parent')).result).toBe('failure');
  expect(await farm.show({ builder: 'cuda', number: 1 })).toMatchObject({
    result: 'exception',
    text: expect.stringContaining('"gpu"'),
  });

  const buildset = await farm.force('cuda');
  const reason = expect.stringContaining('no worker that may run it has the label "gpu"');
  expect(await planOf(buildset)).toMatchObject([{ state: 'queued', result: null, text: reason }]);
  expect(await farm.list('/queue')).toMatchObject([{ builder: 'cuda', waitsFor: [reason] }]);
  await farm.reconfigure(farmWith('gpu'));
  expect((await farm.finished(buildset)).result).toBe('success');

  const blocked = await farm.force('later');
  expect((await planOf(blocked))[1]).toMatchObject({
    state: 'blocked',
    text: expect.stringContaining('"windows"'),
  });
});

async function labelsAfter(store, workers: string, online: Record<string, string> = {}) {
  const farm = await farmOf(`workers: ${workers}`);
  const status = (machine: string) => {
    const [os, arch] = online[machine]?.split(' ') ?? [];
    return os ? { state: 'online', facts: { os, arch } } : undefined;
  };
  const definitionOf = (name: string) => farm.workers.get(name);
  const labels = new WorkerLabels({
    settings: store.settings,
    pool: { status },
    definitionOf,
    onChange() {},
  });
  for (const machine of Object.keys(online)) labels.onMachineChanged(machine);
  return (machine: string) =>
    ['linux', 'macos', 'x64', 'arm64'].filter((label) => labels.fits(machine, [label])).join(' ');
}

function newStore() {
  const store = openStore(':memory:', () => undefined);
  onTestFinished(() => store.close());
  return store;
}

test("an agent's labels are remembered while it is away, until its worker names another host", async () => {
  const store = newStore();
  const workers = '{ w: { type: ssh, host: one.example.org } }';
  expect((await labelsAfter(store, workers))('w')).toBe('linux macos x64 arm64');
  await labelsAfter(store, workers, { w: 'linux x64' });
  await labelsAfter(store, workers, { w: 'darwin arm64' });
  expect((await labelsAfter(store, workers))('w')).toBe('macos arm64');
  expect((await labelsAfter(store, workers.replace('one', 'two')))('w')).toBe('linux macos x64 arm64');
});

test('an on-demand worker has the labels of all its instances, and each instance only its own', async () => {
  const online = { 'w/1': 'linux x64', 'w/2': 'linux arm64' };
  const labelsOf = await labelsAfter(newStore(), '{ w: { type: docker, image: box } }', online);
  expect(['w', 'w/1', 'w/2'].map(labelsOf)).toEqual(['linux x64 arm64', 'linux x64', 'linux arm64']);
});

test('a request waits only for the absent workers that may have its labels', async () => {
  const queue = await QueueHarness.open(`
    workers: { a: { type: local, labels: linux }, b: { type: local } }
    builders: { mac: { workers: [a, b], requires: macos, steps: [make] } }`);
  queue.offline.add('a').add('b');
  queue.force('mac');
  expect(queue.waiting()).toEqual(['mac: worker b is offline']);
});

test('a label that no worker can have is a warning, and a wrong one is an error', async () => {
  const loaded = await loadText('farm.yaml', farmWith('fast'), builtIns);
  expect(loaded.ok && (await loaded.warnings())).toMatchObject([{ path: 'builders.cuda.requires' }]);
  expect(await errorsOf(farmWith('two words'))).toEqual([
    expect.stringMatching(/labels\[0\]: a label has up to/),
  ]);
  expect(await errorsOf(farmWith('fast').replace('%(need)s', '%(ned)s'))).toEqual([
    expect.stringMatching(/requires\[1\]: The property "ned" is not set/),
  ]);
});
