import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { farmOf } from '../../queue/queue-harness.fixture.ts';
import { loadText } from '../load.ts';

const locks = {
  db: {},
  net: {},
  pair: { maxCount: 2 },
  cpu: { scope: 'worker', maxCountForWorker: { b: 4 } },
  disk: { scope: 'worker' },
};
const step = (...uses: unknown[]) => ({ command: 'true', locks: uses });
const call = (name: string, options = {}) => ({
  type: 'trigger',
  schedulers: [name],
  waitForFinish: true,
  ...options,
});
const nested = (outer: unknown, inner: unknown, options = {}) => ({
  locks: [outer].flat(),
  steps: [step(inner)],
  ...options,
});
const sometimes = { doStepIf: '%(deep:-)s' };

type Case = [name: string, builders: Record<string, object>, sections?: object];

/** Each builder can be triggered by its own name. */
async function messagesFor([, builders, sections]: Case): Promise<string[]> {
  const schedulers = Object.fromEntries(
    Object.keys(builders).map((name) => [name, { type: 'triggerable', builders: name }]),
  );
  const loaded = await loadText('farm.yaml', farmOf(builders, { locks, schedulers, ...sections }), builtIns);
  return loaded.ok ? [] : loaded.errors.map(({ message }) => message);
}

test.for<Case>([
  ['a count of 3 can never fit "pair"', { x: { locks: [{ lock: 'pair', count: 3 }] } }],
  ['whose limit on a is 1', { x: { workers: ['a', 'b'], steps: [step({ lock: 'cpu', count: 2 })] } }],
  [
    'a count of 2 can never fit "db"',
    { x: { steps: [{ ...step({ lock: 'db', count: 2 }), ...sometimes }] } },
  ],
  [
    'exclusive access takes the whole lock',
    { x: { locks: [{ lock: 'pair', mode: 'exclusive', count: 2 }] } },
  ],
  ['there is no lock "bd"', { x: { locks: ['bd'] } }],
  ['only a worker lock has this', { x: {} }, { locks: { db: { maxCountForWorker: { a: 2 } } } }],
  ['there is no worker "c"', { x: {} }, { locks: { db: { scope: 'worker', maxCountForWorker: { c: 2 } } } }],
  ['already holds "db"', { x: nested('db', 'db') }],
  ['already holds "pair"', { x: nested('pair', { lock: 'pair', mode: 'exclusive' }) }],
  ['so they can deadlock', { x: nested('db', 'net'), y: nested('net', 'db', { workers: ['b'] }) }],
  ['so they can deadlock', { x: nested('cpu', 'disk'), y: nested('disk', 'cpu') }],
  [
    'waits for "y", which needs the lock "db"',
    { x: { locks: ['db'], steps: [call('y')] }, y: { steps: [step('db')] } },
  ],
  [
    'waits for "y", which needs the lock "disk"',
    { x: { steps: [call('y', { locks: ['disk'] })] }, y: { locks: ['disk'] } },
  ],
  [
    'waits for "z"',
    { x: { locks: ['db'], steps: [call('y')] }, y: { steps: [call('z')] }, z: { locks: ['db'] } },
  ],
  ['would wait for a build of itself', { x: { steps: [call('x')] } }],
  [
    '"x" cannot be triggered',
    { x: { steps: [call('x', { waitForFinish: false })] } },
    { schedulers: { x: { type: 'change', builders: 'x' } } },
  ],
])('a farm is refused with: %s', async (farm) => {
  expect(await messagesFor(farm)).toEqual([expect.stringContaining(farm[0])]);
});

test.for<Case>([
  ['a build and its step fit a lock together', { x: nested('pair', 'pair') }],
  ['a count of 0 holds nothing', { x: nested('db', { lock: 'db', count: 0 }) }],
  [
    'a count fits the only worker that runs it',
    { x: { workers: ['b'], locks: [{ lock: 'cpu', count: 4 }] } },
  ],
  ['two builds take two locks in the same order', { x: nested('db', 'net'), y: nested('db', 'net') }],
  [
    'opposite orders never share a worker',
    { x: nested('cpu', 'disk'), y: nested('disk', 'cpu', { workers: ['b'] }) },
  ],
  [
    'a third lock keeps opposite orders apart',
    { x: nested(['disk', 'db'], 'net'), y: nested(['disk', 'net'], 'db') },
  ],
  [
    'opposite orders take turns in one slot',
    { x: nested('db', 'net'), y: nested('net', 'db') },
    { workers: { a: { type: 'local', maxBuilds: 1 }, b: { type: 'local' } } },
  ],
  [
    'a parent does not wait',
    { x: { locks: ['db'], steps: [call('y', { waitForFinish: false })] }, y: { locks: ['db'] } },
  ],
  ['a parent has released the lock', { x: { steps: [step('db'), call('y')] }, y: { locks: ['db'] } }],
  ['a parent and its child both fit', { x: { locks: ['pair'], steps: [call('y')] }, y: { locks: ['pair'] } }],
  [
    'a child has another worker',
    { x: { locks: ['disk'], steps: [call('y')] }, y: { workers: ['a', 'b'], locks: ['disk'] } },
  ],
  [
    'a condition may end the chain of triggers',
    { x: { workers: ['a', 'b'], steps: [call('x', sometimes)] } },
  ],
  [
    "a condition may skip the child's step",
    { x: { locks: ['db'], steps: [call('y')] }, y: { steps: [{ ...step('db'), ...sometimes }] } },
  ],
])('a farm is accepted where %s', async (farm) => {
  expect(await messagesFor(farm)).toEqual([]);
});
