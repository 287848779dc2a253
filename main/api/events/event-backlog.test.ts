import { expect, test } from 'vitest';
import { EventBacklog } from './event-backlog.ts';

function backlogOf(count: number, bytes: number): EventBacklog {
  const backlog = new EventBacklog(0);
  const json = 'é'.repeat(bytes / 2);
  for (let added = 0; added < count; added += 1) backlog.add({ type: 'reset', json });
  return backlog;
}

test.each([
  { count: 10_005, bytes: 100, kept: 10_000 },
  { count: 20, bytes: 1024 ** 2, kept: 16 },
  { count: 2, bytes: 17 * 1024 ** 2, kept: 1 },
])('of $count events of $bytes bytes, the last $kept are kept', ({ count, bytes, kept }) => {
  const backlog = backlogOf(count, bytes);
  expect([count - kept - 1, count - kept, count].map((id) => backlog.continues(id))).toEqual([
    false,
    true,
    true,
  ]);
});

test.each([4, 1.5, -1, NaN])('the id %d, which was never given, cannot be continued from', (id) => {
  expect(backlogOf(3, 2).continues(id)).toBe(false);
});
