import fc from 'fast-check';
import { expect, test } from 'vitest';
import { keyOf, type ResourceShare } from '../../model/resource.ts';
import type { Decision } from './arbitrate.ts';
import type { Claim, Held, ArbiterInput } from './claims.ts';
import { type Layout, World } from './world.fixture.ts';

// To search further than the suite has time for: ARBITER_RUNS=100000 ARBITER_SEED=2 vitest run simulation
const search = {
  seed: Number(process.env.ARBITER_SEED ?? 1),
  numRuns: Number(process.env.ARBITER_RUNS ?? 400),
};

const [WORKERS, LOCKS, BUILDERS] = [3, 3, 5];
const below = (bound: number): fc.Arbitrary<number> => fc.nat(bound - 1);
const exactly = <Item>(length: number, item: fc.Arbitrary<Item>): fc.Arbitrary<Item[]> =>
  fc.array(item, { minLength: length, maxLength: length });
const limit = fc.integer({ min: 1, max: 3 });
const uses = fc.array(fc.record({ lock: below(LOCKS), count: fc.constantFrom(1, 1, 2, 0) }), {
  maxLength: 2,
});

/** A builder triggers only those after it, so every family is finite. */
function builder(index: number): fc.Arbitrary<Layout['builders'][number]> {
  const child = fc.integer({ min: Math.min(index + 1, BUILDERS - 1), max: BUILDERS - 1 });
  const children = fc.oneof(fc.constant([]), fc.array(child, { maxLength: index < BUILDERS - 1 ? 2 : 0 }));
  return fc.record({
    pool: fc.uniqueArray(below(WORKERS), { minLength: 1, maxLength: 2 }),
    locks: uses,
    steps: fc.array(fc.record({ locks: uses, children }), { minLength: 1, maxLength: 2 }),
  });
}

const layouts: fc.Arbitrary<Layout> = fc.record({
  slots: exactly(WORKERS, limit),
  locks: exactly(LOCKS, fc.record({ perWorker: fc.boolean(), limit })),
  builders: fc.tuple(...Array.from({ length: BUILDERS }, (_, index) => builder(index))),
});

const happenings = fc.array(
  fc.record({
    kind: fc.constantFrom(
      ...['submit', 'submit', 'submit', 'submit', 'end', 'end', 'end'],
      ...['cancel', 'away', 'reload'],
    ),
    pick: below(60),
    amount: limit,
  }),
  { maxLength: 50, size: 'max' },
);

type Happening = typeof happenings extends fc.Arbitrary<(infer Item)[]> ? Item : never;

function play(world: World, { kind, pick, amount }: Happening): void {
  const { layout } = world;
  const choose = <Item>(items: Item[]): Item[] => items.splice(pick % items.length, 1);
  if (kind === 'submit') world.submit(pick % BUILDERS, amount === 3 ? 5 : 0);
  if (kind === 'end') for (const build of choose(world.working())) world.endStep(build);
  if (kind === 'cancel') for (const { id } of choose([...world.requests, ...world.builds])) world.remove(id);
  if (kind === 'away' && !world.away.delete(pick % WORKERS)) world.away.add(pick % WORKERS);
  if (kind === 'reload') {
    const index = pick % (WORKERS + LOCKS);
    world.layout = {
      ...layout,
      slots: layout.slots.map((slots, at) => (at === index ? amount : slots)),
      locks: layout.locks.map((lock, at) => (at === index - WORKERS ? { ...lock, limit: amount } : lock)),
    };
  }
  world.settle();
}

/** Shows every decision to `observe`, and at last brings back all workers and lets all work end. */
function simulate(
  observe: (input: ArbiterInput, decision: Decision) => void,
  atEnd?: (world: World) => void,
): void {
  const property = fc.property(layouts, happenings, (layout, events) => {
    const world = new World(layout, observe);
    for (const event of events) play(world, event);
    world.away.clear();
    world.settle();
    while (world.working().length > 0) play(world, { kind: 'end', pick: world.builds.length, amount: 1 });
    atEnd?.(world);
  });
  fc.assert(property, search);
}

/** Written apart from the ledger, to judge it. */
function fits(
  input: ArbiterInput,
  shares: readonly ResourceShare[],
  beside: readonly ResourceShare[],
): boolean {
  return shares.every((share) => {
    const all = [share, ...beside.filter(({ resource }) => keyOf(resource) === keyOf(share.resource))];
    if (all.some(({ mode }) => mode === 'exclusive')) return all.length === 1;
    return all.reduce((sum, { count }) => sum + count, 0) <= input.limitOf(share.resource);
  });
}

function needsOf(held: readonly Pick<Held, 'shares'>[]): ResourceShare[] {
  return held.flatMap(({ shares }) => shares);
}

function family({ parents }: ArbiterInput, build: number | null | undefined): number[] {
  return typeof build === 'number' ? [build, ...family({ parents } as ArbiterInput, parents.get(build))] : [];
}

/** Whether any order of serving claims, with no regard for the queue, ever serves this one. */
function canEverBeServed(input: ArbiterInput, wanted: Claim): boolean {
  const seen = new Set<string>();
  const explore = (waiting: readonly Claim[]): boolean => {
    const state = waiting.map(({ id }) => id).join();
    if (seen.has(state)) return false;
    seen.add(state);
    const blocked = waiting.flatMap(({ blocks }) => family(input, blocks));
    const kept = needsOf(input.held.filter(({ build }) => blocked.includes(build)));
    return waiting
      .filter(
        (claim) => claim.hasAbsentWorker || claim.options.some(({ shares }) => fits(input, shares, kept)),
      )
      .some((claim) => claim === wanted || explore(waiting.filter((other) => other !== claim)));
  };
  return explore(input.claims.filter(({ blocks, options }) => blocks !== null && options.length > 0));
}

test('a grant is one whole option, and never exceeds a limit', () => {
  simulate((input, { grants }) => {
    grants.forEach(({ claim, option }, index) => {
      const taken = needsOf([...input.held, ...grants.slice(0, index).map((grant) => grant.option)]);
      expect(claim.options.includes(option) && fits(input, option.shares, taken)).toBe(true);
    });
  });
});

test('each decision accounts for each claim once, and in the end none is left', () => {
  simulate(
    ({ claims }, { grants, waits, deadlocks }) => {
      const decided = [
        ...[...grants, ...waits].map(({ claim }) => claim),
        ...deadlocks.map(({ victim }) => victim),
      ];
      expect(decided.length === claims.length && new Set(decided).size === claims.length).toBe(true);
    },
    ({ requests, builds }) => expect([...requests, ...builds]).toEqual([]),
  );
});

test('a claim is broken only if no order of serving could help it, and its cycle is a real one', () => {
  let broken = 0;
  simulate((input, { deadlocks }) => {
    let { claims } = input;
    for (const { victim, cycle } of deadlocks) {
      broken++;
      expect(canEverBeServed({ ...input, claims }, victim)).toBe(false);
      expect(cycle.map(({ claim }) => claim)).toContain(victim);
      cycle.forEach(({ holder, resource }, index) => {
        const held = needsOf(input.held.filter(({ build }) => build === holder));
        expect(held.map((share) => keyOf(share.resource))).toContain(keyOf(resource));
        expect(family(input, cycle[(index + 1) % cycle.length].claim.blocks)).toContain(holder);
      });
      claims = claims.filter((claim) => claim !== victim);
    }
  });
  expect(broken).toBeGreaterThan(0);
});

test('a later claim takes a lock that an earlier one has a place for only if its build is in the way of a wait', () => {
  let passed = 0;
  simulate((input, { grants, waits, places }) => {
    const locksOf = (shares: readonly ResourceShare[]): ResourceShare[] =>
      shares.filter(({ resource }) => resource.kind === 'lock');
    grants.forEach(({ claim, option }, index) => {
      const taken = needsOf([...input.held, ...grants.slice(0, index).map((grant) => grant.option)]);
      const isDelayed = ({ claim: earlier }: (typeof waits)[number]): boolean =>
        earlier.rank < claim.rank &&
        earlier.options.some(
          ({ worker, shares }) =>
            places.get(earlier.id)?.some((place) => place.kind === 'lock' && place.worker === worker) &&
            !fits(input, locksOf(option.shares), [...taken, ...shares]),
        );
      if (!waits.some(isDelayed)) return;
      passed++;
      // What its family keeps must be something that a claim which is not its own wants.
      const own = family(input, claim.blocks);
      const kept = needsOf(input.held.filter(({ build }) => own.includes(build))).map((it) =>
        keyOf(it.resource),
      );
      const wanted = needsOf(input.claims.filter((other) => other !== claim).flatMap((it) => it.options));
      expect(wanted.some(({ resource }) => kept.includes(keyOf(resource)))).toBe(true);
    });
  });
  expect(passed).toBeGreaterThan(0);
});

test('an early request starts in bounded time, though later ones never stop coming', () => {
  const PATIENCE = 1500;
  const stream = fc.uniqueArray(below(BUILDERS), { minLength: 1 });
  const picks = fc.array(below(60), { minLength: 1, maxLength: 7 });
  const property = fc.property(layouts, stream, picks, below(BUILDERS), (layout, busy, order, wanted) => {
    const world = new World(layout, () => undefined);
    const lastServed = new Map<string, number>();
    const tick = (time: number): void => {
      for (const each of busy) {
        if (!world.requests.some((it) => it.builder === each && it.parent === null && it.id !== early))
          world.submit(each);
      }
      world.settle();
      // Steps end in any order, but none runs for ever.
      const working = world.working();
      for (const { id } of working) lastServed.set(id, lastServed.get(id) ?? time);
      const overdue = working.find(({ id }) => time - (lastServed.get(id) ?? time) > 8);
      const build = overdue ?? working.at(order[time % order.length] % working.length);
      if (build) {
        lastServed.delete(build.id);
        world.endStep(build);
      }
    };
    let early = '';
    for (let time = 0; time < 10; time++) tick(time);
    early = world.submit(wanted);
    const isWaiting = (): boolean => world.requests.some(({ id }) => id === early);
    for (let time = 10; time < PATIENCE && isWaiting(); time++) tick(time);
    expect(isWaiting()).toBe(false);
  });
  fc.assert(property, search);
});
