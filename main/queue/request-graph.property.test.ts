import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import { sourceSetOf } from '../store/queue/buildsets.ts';
import { isWaiting } from '../store/queue/requests.ts';
import { QueueHarness, farmOf } from './queue-harness.fixture.ts';

const PASSES = ['success', 'warnings'];

/** Each needs only earlier ones, so there is no cycle. */
const graphs = fc
  .array(
    fc.record({
      needs: fc.array(fc.nat(), { maxLength: 3 }),
      workers: fc.subarray(['a', 'b'], { minLength: 1 }),
      locks: fc.subarray(['one', 'two']),
      mergeRequests: fc.nat(4).map((number) => number > 0),
    }),
    { minLength: 2, maxLength: 6 },
  )
  .map((builders) =>
    Object.fromEntries(
      builders.map(({ needs, ...builder }, index) => [
        `b${index}`,
        {
          ...builder,
          ...(index > 0 && needs.length > 0 && { needs: needs.map((need) => `b${need % index}`) }),
        },
      ]),
    ),
  );

const results = fc.constantFrom(
  'success',
  'success',
  'success',
  'success',
  'warnings',
  'failure',
  'retry',
  'cancelled',
);
const kinds = fc.constantFrom(
  ...['commit', 'commit', 'finish', 'finish', 'finish', 'finish'],
  ...['force', 'cancel', 'rebuild', 'supersede', 'restart'],
);
const moves = fc.array(fc.record({ kind: kinds, index: fc.nat(), result: results }), {
  maxLength: 60,
  size: 'max',
});

function play(harness, { kind, index, result }) {
  const pick = (items, act) => items.length > 0 && act(items[index % items.length]);
  const { builds, requests } = harness.store;
  harness.running();
  if (kind === 'commit') harness.commit(`r${harness.sets().length}`);
  if (kind === 'force') pick([...harness.configuration.farm.builders.keys()], (name) => harness.force(name));
  if (kind === 'finish') pick(builds.running(), (build) => harness.finish(buildLabel(build), result));
  if (kind === 'cancel') pick(requests.waiting(), (request) => harness.queue.cancel(request));
  if (kind === 'restart') harness.restart();
  if (kind === 'supersede') {
    const pushed = builds.running().filter(({ buildset }) => !harness.store.buildsets.get(buildset).exact);
    pick(
      pushed.filter(({ revision, id }) => revision !== null && builds.definition(id).mergeRequests),
      (build) => {
        harness.commit(`r${harness.sets().length}`);
        if (harness.queue.takeBack(build, harness.sets().at(-1)))
          harness.finish(buildLabel(build), 'cancelled');
      },
    );
  }
  if (kind === 'rebuild') {
    try {
      pick(harness.sets(), (set) => harness.rebuilds.ofBuildset(set, result !== 'warnings', 'me'));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
  }
  harness.running();
}

/** Each running build's needs have passed, in builds of its own source, and no lock is over its limit. */
function expectNothingEarly({ store, configuration }) {
  const sourceOf = (build) => sourceSetOf(store.buildsets.get(build.buildset));
  const running = store.builds.running();
  for (const build of running) {
    const plan = store.requests.ofBuildset(build.buildset);
    for (const name of configuration.farm.builders.get(build.builder).needs) {
      const need = plan.find(({ builder }) => builder === name);
      const answer = store.builds.get(need.build ?? need.reusedFrom);
      expect([PASSES.includes(answer.result), answer.builder, sourceOf(answer)]).toEqual([
        true,
        name,
        sourceOf(build),
      ]);
    }
  }
  const held = running.flatMap(({ id }) => store.builds.definition(id).locks.map(({ lock }) => lock));
  for (const { name, maxCount } of configuration.farm.locks.values())
    expect(held.filter((lock) => lock === name).length).toBeLessThanOrEqual(maxCount);
}

function expectEachOnce({ store }, set) {
  const plan = store.requests.ofBuildset(set.id);
  expect(set.result).not.toBeNull();
  expect(PASSES.includes(set.result)).toBe(plan.every(({ result }) => PASSES.includes(result)));
  for (const request of plan) {
    const verdicts = store.builds
      .ofBuildset(set.id)
      .filter(
        ({ builder, result }) => builder === request.builder && !['retry', 'cancelled'].includes(result),
      );
    expect(verdicts.length).toBeLessThanOrEqual(1);
    if (request.result === 'skipped' && request.mergedInto === null)
      expect(store.requests.neededBy(request.id).some(({ result }) => !PASSES.includes(result))).toBe(true);
    else if (!['cancelled', 'skipped'].includes(request.result))
      expect(store.builds.get(request.build ?? request.reusedFrom).result).toBe(request.result);
  }
}

test('whatever the graph, results, locks and restarts, nothing starts early, twice or never', async () => {
  await fc.assert(
    fc.asyncProperty(graphs, moves, async (builders, script) => {
      const harness = await QueueHarness.open(
        farmOf(builders, {
          locks: { one: {}, two: { maxCount: 2 } },
          schedulers: {
            push: { type: 'change', treeStableTimer: 0, builders: Object.keys(builders).slice(-2) },
          },
        }),
      );
      for (const move of script) {
        play(harness, move);
        expectNothingEarly(harness);
      }
      while (harness.running().length > 0) {
        play(harness, { kind: 'finish', index: 0, result: 'success' });
        expectNothingEarly(harness);
      }
      const sets = harness.sets();
      expect(sets.flatMap(({ id }) => harness.store.requests.ofBuildset(id)).filter(isWaiting)).toEqual([]);
      for (const set of sets) expectEachOnce(harness, set);
    }),
    { numRuns: 100 },
  );
});
