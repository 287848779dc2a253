import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import type { LockView } from '../../../main/model/views/starting/queue.ts';
import { ROOT } from '../../support/farm.ts';
import { startFarm } from '../../support/farm-fixture.ts';
import { waiting } from '../../support/farm-state.ts';
import { gate } from '../../support/gate.ts';

const example = (name: string): Promise<string> =>
  readFile(join(ROOT, 'resources', 'examples', name), 'utf8');

/** From lines such as "+1 fast" and "-1 fast", the most that each name ever reached. */
function peaks(marks: string[]): Record<string, number> {
  const [now, most]: Record<string, number>[] = [{}, {}];
  for (const [change, name] of marks.map((line) => line.split(' '))) {
    now[name] = (now[name] ?? 0) + Number(change);
    most[name] = Math.max(most[name] ?? 0, now[name]);
  }
  return most;
}

test('the locks example runs, and with four builders on each worker its limits are kept and reached', async () => {
  const config = await example('locks.yaml');
  const farm = await startFarm(config);
  const asItIs = await farm.finished(await farm.force('full', { properties: { seconds: 0 } }));
  expect(asItIs.builds.map(({ result }) => result)).toEqual(Array(4).fill('success'));

  const mark = (text: string): string => `echo "${text}" >> '${join(farm.home, 'marks')}'`;
  const marks = async (): Promise<string[]> =>
    (await readFile(join(farm.home, 'marks'), 'utf8')).trim().split('\n');
  const crowded = parse(config);
  const { matrix, steps } = crowded.builders.full;
  matrix.copy = [1, 2, 3, 4];
  steps[0].command = [mark('+1 %(workername)s'), gate(farm, 'compile').wait].join('; ');
  steps[1].command = [
    mark('+1 database'),
    gate(farm, 'test').wait,
    mark('-1 database'),
    mark('-1 %(workername)s'),
  ].join('; ');
  await farm.write('marks', '');
  await farm.reconfigure(stringify(crowded));
  const buildset = await farm.force('full');

  await expect.poll(marks).toHaveLength(7);
  const queue = await waiting(farm);
  expect(queue).toHaveLength(9);
  expect(queue).toContain('full-new-3: lock worker_builds on new, held by full-new-1 #1, full-new-2 #1');
  await gate(farm, 'compile').open();
  await farm.until(async () => (await farm.list<LockView>('/locks'))[0].waiters.length === 6);
  await gate(farm, 'test').open();

  expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
  expect(await marks()).toHaveLength(16 * 4);
  expect(peaks(await marks())).toEqual({ fast: 3, new: 2, old: 1, other: 1, database: 1 });
});

test('the triggers example runs both its pipelines through one slot', async () => {
  const farm = await startFarm(
    (await example('triggers.yaml')).replace('treeStableTimer: 5m', 'treeStableTimer: 0'),
  );
  await farm.client.post('/changes', { who: 'tester', revision: 'r1', files: ['a.c'] });
  const checkin = await farm.buildWhen('checkin', 1);
  const nightly = await farm.build('nightly');

  const passed = (...builders: string[]) => ({
    result: 'success',
    children: builders.map((builder) => ({ builder, result: 'success' })),
  });
  expect(checkin).toMatchObject(passed('mktarball', 'build-all-platforms', 'distributed-test'));
  expect(nightly).toMatchObject(passed('mktarball', 'build-all-platforms', 'package-all-platforms'));
  expect(await farm.show(checkin.children[2])).toMatchObject({
    parent: { builder: 'checkin', number: 1 },
    revision: 'r1',
    blame: ['tester'],
  });
});
