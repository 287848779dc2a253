import type { RequestView } from '../../main/model/views/starting/queue.ts';
import type { FarmDriver } from './farm-driver.ts';

export function untilRunning(farm: FarmDriver, builder: string, number = 1, step = 0) {
  return farm.buildWhen(builder, number, ({ steps }) => steps[step].state === 'running');
}

export function untilOnline(farm: FarmDriver): Promise<boolean> {
  return farm.until(async () => {
    const workers = await farm.list<{ state: string }>('/workers');
    return workers.every(({ state }) => state === 'online');
  });
}

/** Each queued request as "builder: why", next first. */
export async function waiting(farm: FarmDriver): Promise<string[]> {
  const queue = await farm.list<RequestView>('/queue');
  return queue.map(({ builder, waitsFor }) => `${builder}: ${waitsFor.join('; ')}`);
}
