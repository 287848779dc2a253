import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { WorkerView } from '../../../main/model/views/workers/worker.ts';
import { newFarm } from '../../support/farm-fixture.ts';

const DELAY = 'process.stdin.on("data", (bytes) => setTimeout(() => process.stdout.write(bytes), 300))';

test('a new agent waits for its first master, however far away that is', async () => {
  const farm = await newFarm();
  const command = ['sh', '-c', '"$0" -e "$1" | SHELL=/bin/sh sh', process.execPath, DELAY];
  await farm.start(
    JSON.stringify({ workers: { far: { type: 'command', command, baseDir: join(farm.folder, 'far') } } }),
  );
  const worker = await farm.until(async () => {
    const [first] = await farm.list<WorkerView>('/workers');
    return first.state !== 'connecting' && first;
  });
  expect(worker).toMatchObject({ state: 'online' });
});
