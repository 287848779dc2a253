import { expect, test } from 'vitest';
import type { LockView } from '../../../main/model/views/starting/queue.ts';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { untilOnline, untilRunning, waiting } from '../../support/farm-state.ts';
import { gate } from '../../support/gate.ts';

const config = (farm: TestFarm): string => `
workers:
  here: { type: local, maxBuilds: 1 }
  there: { type: local }
locks: { db: { maxCount: 2 } }
builders:
  parent:
    workers: [here]
    locks: [db]
    properties: { size: 3 }
    steps:
      - command: ${gate(farm, 'parent').wait}
      - type: trigger
        schedulers: [call]
        waitForFinish: true
        copyProperties: [size]
        setProperties: { run: "%(buildnumber)s", status: "%(status:-0)s" }
  child:
    workers: [here]
    locks: [db]
    steps:
      - command: ${gate(farm, 'child-%(run)s').wait}; exit %(status)s
  writer:
    workers: [there]
    locks: [{ lock: db, mode: exclusive }]
    steps: [{ command: "true" }]
schedulers:
  call: { type: triggerable, builders: [child], properties: { kind: called } }
`;

test('a parent keeps waiting, and its locks stay held, through a reload and a killed master', async () => {
  const farm = await newFarm();
  await farm.start(config(farm));
  await untilOnline(farm);
  await farm.force('parent');
  await untilRunning(farm, 'parent');
  await farm.force('writer');
  await gate(farm, 'parent').open();
  await untilRunning(farm, 'child');

  await farm.reconfigure(`${config(farm)}properties: { added: yes }`);
  await farm.stop('SIGKILL');
  await farm.start();
  await untilOnline(farm);
  expect(await waiting(farm)).toEqual(['writer: lock db, held by parent #1, child #1']);
  expect(await farm.list<LockView>('/locks')).toMatchObject([
    {
      holders: [{ label: 'parent #1' }, { label: 'child #1' }],
      waiters: [{ label: 'a request for writer' }],
    },
  ]);

  await gate(farm, 'child-1').open();
  const writer = await farm.buildWhen('writer', 1);
  const parent = await farm.show({ builder: 'parent', number: 1 });
  expect(parent).toMatchObject({ result: 'success', children: [{ builder: 'child', number: 1 }] });
  expect(Date.parse(writer.startedAt)).toBeGreaterThanOrEqual(Date.parse(parent.finishedAt ?? ''));
  expect(await farm.show(parent.children[0])).toMatchObject({
    properties: { size: 3, run: '1', kind: 'called', scheduler: 'call', reason: 'triggered by parent #1' },
    propertySources: { size: 'trigger', kind: 'scheduler' },
  });
});
