import fc from 'fast-check';
import { expect, test } from 'vitest';
import { aBuild, aChange, aStep, at, ms } from '../api/views.fixture.ts';
import { BUILD_HEADER_HEIGHT, layOut, MIN_SEGMENT_HEIGHT, type BuildBox } from './layout.ts';
import type { Timeline } from './use-timeline.ts';

function draw(builds: Timeline['builds'], now: number, changes: Timeline['changes'] = []) {
  const layout = layOut({ builds, changes, notes: [] }, ms(now));
  const box = (number: number) => layout.builds.find(({ build }) => build.number === number) as BuildBox;
  return { ...layout, box };
}

const bottom = ({ top, height }: { top: number; height: number }) => top + height;

test('an empty farm has an empty waterfall', () => {
  expect(draw([], 0)).toMatchObject({ height: 0, builds: [], pushes: [], folds: [], ticks: [] });
});

test('a build lies above the change that caused it, with its newest step on top', () => {
  const steps = [aStep('checkout', 0, 1), aStep('test', 1, 9)];
  const { box, pushes } = draw([aBuild(1, 0, 9, { steps })], 10, [aChange(1, 0)]);
  expect(box(1).segments.map(({ step }) => step)).toEqual(['test', 'checkout']);
  expect(bottom(box(1))).toBeLessThan(pushes[0].top);
});

test('a longer step is taller', () => {
  const steps = [aStep('slow', 0, 600), aStep('quick', 600, 660), aStep('last', 660, 661)];
  const [, quick, slow] = draw([aBuild(1, 0, 661, { steps })], 661).box(1).segments;
  expect(slow.height).toBeGreaterThan(quick.height);
});

test('an idle week takes no more room than an idle hour', () => {
  const after = (idle: number) => draw([aBuild(1, 0, 5), aBuild(2, 5 + idle, 10 + idle)], 10 + idle);
  expect(after(604_800).height).toBe(after(3600).height);
  expect(after(3600).folds).toMatchObject([{ idleMs: 3_600_000 }]);
});

test('time is not folded while any builder is busy', () => {
  const long = aBuild(3, 0, 4000, { builder: 'slow' });
  expect(draw([aBuild(1, 0, 5), aBuild(2, 3600, 3605), long], 4000).folds).toEqual([]);
});

test('concurrent builds share the width, and a later one has it all again', () => {
  const { box } = draw([aBuild(1, 0, 20), aBuild(2, 10, 30), aBuild(3, 25, 35), aBuild(4, 40, null)], 50);
  expect([1, 2, 3, 4].map((number) => `${box(number).lane}/${box(number).lanes}`)).toEqual([
    '0/2',
    '1/2',
    '0/2',
    '0/1',
  ]);
});

test('a wait for locks is a segment of its own, below the step that it delayed', () => {
  const steps = [aStep('test', 30, 40, { waitingSince: at(0) })];
  const { segments } = draw([aBuild(1, 0, 40, { steps })], 40).box(1);
  expect(segments.map(({ status }) => status)).toEqual(['success', 'waiting']);
});

test('a wait in the queue is told at the foot of its build, and takes no lane from the build before', () => {
  const waiter = aBuild(2, 60, 70, { submittedAt: at(10), waitedFor: 'lock db, held by full #1' });
  const { segments, lanes } = draw([aBuild(1, 0, 60), waiter], 70).box(2);
  expect(segments.at(-1)).toMatchObject({
    status: 'waiting',
    since: at(10),
    detail: 'lock db, held by full #1',
  });
  expect(lanes).toBe(1);
});

test('zooming in stretches time, and zooming out leaves only the steps that did not pass', () => {
  const steps = [aStep('make', 0, 100), aStep('test', 100, 200, { result: 'failure' })];
  const timeline = { builds: [aBuild(1, 0, 200, { steps })], changes: [], notes: [] };
  const [far, usual, near] = [-1, 0, 1].map((zoom) => layOut(timeline, ms(200), { zoom }).builds[0]);
  expect(near.height).toBeGreaterThan(usual.height);
  expect(far.segments.map(({ step }) => step)).toEqual(['test']);
});

test('workers that come online together share a note, apart from one that goes', () => {
  const kinds = ['online', 'online', 'offline'] as const;
  const notes = kinds.map((kind, id) => ({ id, kind, time: at(id), worker: `w${id}`, text: '' }));
  const boxes = layOut({ builds: [], changes: [], notes }, ms(5)).notes;
  expect(boxes.map((box) => box.notes.map(({ worker }) => worker))).toEqual([['w2'], ['w1', 'w0']]);
});

test('steps that never ran are left out', () => {
  const steps = [
    aStep('make', 0, 5),
    aStep('skipped', 5, 5, { result: 'skipped' }),
    aStep('pending', 0, null, { state: 'pending', startedAt: null }),
  ];
  expect(draw([aBuild(1, 0, null, { steps })], 5).box(1).segments).toHaveLength(1);
});

test('the commits of one push share a box, led by the newest', () => {
  const { pushes } = draw([], 100, [aChange(1, 0), aChange(2, 50), aChange(3, 50)]);
  expect(pushes.map(({ changes }) => changes.map(({ id }) => id))).toEqual([[3, 2], [1]]);
});

const anyBuilds = fc
  .array(
    fc.record({
      builder: fc.constantFrom('full', 'quick'),
      start: fc.nat(200),
      length: fc.option(fc.nat(30)),
      // Out of order and outside the build too, as a worker's wrong clock would have them.
      stepOffsets: fc.array(fc.integer({ min: -5, max: 40 }), { maxLength: 4 }),
    }),
  )
  .map((specs) =>
    specs.map(({ builder, start, length, stepOffsets }, index) => {
      const steps = stepOffsets.map((offset, step) => aStep(`step-${step}`, start + offset, start + offset));
      return aBuild(index + 1, start, length === null ? null : start + length, { builder, steps });
    }),
  );

test('every step has room for its name, and the steps fill their build', () => {
  fc.assert(
    fc.property(anyBuilds, fc.nat(300), (builds, now) => {
      for (const { segments, height } of draw(builds, now).builds) {
        const heights = segments.map((segment) => segment.height);
        expect(Math.min(...heights)).toBeGreaterThanOrEqual(MIN_SEGMENT_HEIGHT);
        if (heights.length > 0)
          expect(heights.reduce((sum, each) => sum + each, BUILD_HEADER_HEIGHT)).toBe(height);
      }
    }),
  );
});

test('no two builds cover each other, and one that ended before another began lies below it', () => {
  fc.assert(
    fc.property(anyBuilds, fc.nat(300), (builds, now) => {
      const boxes = draw(builds, now).builds;
      for (const one of boxes) {
        for (const other of boxes.filter((box) => box !== one)) {
          const { finishedAt, builder } = one.build;
          if (finishedAt && finishedAt < other.build.startedAt)
            expect(one.top).toBeGreaterThan(bottom(other));
          if (builder === other.build.builder && one.top < bottom(other) && other.top < bottom(one)) {
            expect(one.lanes).toBe(other.lanes);
            expect(one.lane).not.toBe(other.lane);
          }
        }
      }
    }),
  );
});

test('the builds that a folded matrix made for one build set share a card, which lasts until the last ends', () => {
  const of = (builder: string, buildset: number) => ({ builder, buildset });
  const builds = [
    aBuild(1, 0, 20, of('test-22', 7)),
    aBuild(1, 5, 30, { ...of('test-24', 7), result: 'failure' }),
    aBuild(2, 25, 40, of('test-22', 8)),
  ];
  const matrices = new Map(builds.map(({ builder }) => [builder, 'test']));
  const boxes = layOut({ builds, changes: [], notes: [] }, ms(50), {}, matrices).builds;
  expect(boxes.map(({ column, lane }) => [column, lane])).toEqual([
    ['test', 1],
    ['test', 0],
  ]);
  expect(boxes[1].segments.map(({ title, status }) => `${title} ${status}`)).toEqual([
    '24 failure',
    '22 success',
  ]);
});
