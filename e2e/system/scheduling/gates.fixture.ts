import { join } from 'node:path';
import type { RequestView } from '../../../main/model/views/queue.ts';
import type { FarmDriver } from '../../support/farm-driver.ts';

/** A shell command that ends once the test has opened the gate. */
export function gate(farm: FarmDriver, name: string): string {
  return `until test -e "${join(farm.home, 'gates')}/${name}"; do sleep 0.05; done`;
}

export function open(farm: FarmDriver, name: string): Promise<void> {
  return farm.write(`gates/${name}`, '');
}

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
