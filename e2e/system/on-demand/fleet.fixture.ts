import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import type { RequestView } from '../../../main/model/views/starting/queue.ts';
import type { WorkerView } from '../../../main/model/views/workers/worker.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import type { TestFarm } from '../../support/farm.ts';
import { gate } from '../../support/gate.ts';
import { dockerFor } from '../../support/services/containers.ts';

/** A farm with the worker `w`. `quick` ends at once, and `held` when the gate `go` opens. */
export function configWith(farm: TestFarm, worker: object, sections: object = {}): string {
  const builder = (command: string) => ({ workers: ['w'], mergeRequests: false, steps: [{ command }] });
  return JSON.stringify({
    workers: { w: { baseDir: join(farm.folder, 'work'), ...worker } },
    builders: { quick: builder('true'), held: builder(`echo started; ${gate(farm, 'go').wait}; echo ok`) },
    ...sections,
  });
}

export async function dockerFarm(options: object = {}) {
  const farm = await newFarm();
  const { containers, worker } = dockerFor(farm);
  onTestFinished(async () => {
    await farm.stop();
    containers.removeAll();
  });
  const config = (changes: object = {}) => configWith(farm, { ...worker, ...options, ...changes });
  await farm.start(config());
  return { farm, containers, config };
}

export function workerWhen(farm: TestFarm, isReady: (worker: WorkerView) => unknown): Promise<WorkerView> {
  return farm.until(async () => {
    const worker = await farm.client.get<WorkerView>('/workers/w');
    return Boolean(isReady(worker)) && worker;
  });
}

export function noInstanceLeft(farm: TestFarm): Promise<WorkerView> {
  return workerWhen(farm, ({ onDemand }) => onDemand?.instances.length === 0);
}

/** Waits until the queue gives a reason that matches, and gives that reason. */
export function waitsFor(farm: TestFarm, pattern: RegExp): Promise<string> {
  return farm.until(async () =>
    (await farm.list<RequestView>('/queue'))
      .flatMap((request) => request.waitsFor)
      .find((why) => pattern.test(why)),
  );
}

export const held = (number: number) => ({ builder: 'held', number });
