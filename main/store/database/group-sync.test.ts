import { expect, test } from 'vitest';
import { GroupSync } from './group-sync.ts';

function steeredDisk() {
  const syncs: PromiseWithResolvers<void>[] = [];
  const group = new GroupSync(() => syncs[syncs.push(Promise.withResolvers()) - 1].promise);
  const begun = (count: number) => expect.poll(() => syncs.length).toBe(count);
  return { group, syncs, begun };
}

test('the writes of one turn share a sync', async () => {
  const { group, syncs, begun } = steeredDisk();
  const requests = [group.request(), group.request(), group.request()];
  await begun(1);
  syncs[0].resolve();
  await Promise.all(requests);
  expect(syncs).toHaveLength(1);
});

test('many who share a sync go on in their order, and other work has its turn between them', async () => {
  const { group, syncs, begun } = steeredDisk();
  const order: number[] = [];
  const requests = Array.from({ length: 100 }, (_, index) => group.request().then(() => order.push(index)));
  await begun(1);
  syncs[0].resolve();
  await new Promise(setImmediate);
  expect(order.length).toBeLessThanOrEqual(20);

  await group.idle();
  await Promise.all(requests);
  expect(order).toEqual([...requests.keys()]);
  expect(syncs).toHaveLength(1);
});

test('writes made during a sync wait for the next, and share it', async () => {
  const { group, syncs, begun } = steeredDisk();
  const first = group.request();
  await begun(1);
  let safe = 0;
  const later = [group.request(), group.request()].map((request) => request.then(() => (safe += 1)));

  syncs[0].resolve();
  await first;
  await begun(2);
  expect(safe).toBe(0);

  syncs[1].resolve();
  await Promise.all(later);
  expect(syncs).toHaveLength(2);
});

test('a failed sync fails those who waited for it, and nobody after', async () => {
  const { group, syncs, begun } = steeredDisk();
  const first = group.request();
  await begun(1);
  const second = group.request();

  syncs[0].reject(new Error('EIO'));
  await expect(first).rejects.toThrow('EIO');
  await begun(2);
  syncs[1].resolve();
  await expect(second).resolves.toBeUndefined();
});
