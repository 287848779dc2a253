import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fileFinder } from './file-of-test.ts';
import { type BatchRequest, nextBatch } from './next-batch.ts';
import {
  learn,
  NO_TIMINGS,
  sum,
  type TimedBatch,
  type Timings,
  timingsFromJson,
  timingsToJson,
} from './timings.ts';

function timingsOf(times: Record<string, number>, more: Partial<Timings> = {}, failed = ''): Timings {
  const files = Object.entries(times).map(
    ([file, ms]) => [file, { ms, recentlyFailed: Number(file === failed) }] as const,
  );
  return { ...NO_TIMINGS, files: new Map(files), ...more };
}

function ask(timings: Timings, more: Partial<BatchRequest> = {}): string[] {
  const peers = [{ worker: 'other', isReady: true }];
  const files = [...timings.files.keys()];
  return nextBatch({ files, timings, worker: 'own', peers, places: 0, maxCharacters: 6000, ...more });
}

/** Plays one run of a suite, and gives its batches and when the last of them ended. */
function play(
  suite: Map<string, number>,
  slowness: number[],
  startMs: number,
  earlier: Timings,
  reports: boolean,
) {
  const workers = slowness.map((factor, at) => ({ worker: `w${at}`, factor, batch: undefined, since: 0 }));
  const done: TimedBatch[] = [];
  let left = [...suite.keys()];
  for (let now = 0; ;) {
    for (const each of workers.filter(({ batch }) => !batch)) {
      const peers = workers
        .filter((other) => other !== each)
        .map(({ worker, batch, since }) => ({
          worker,
          isReady: true,
          batch: batch && { ...batch, elapsedMs: now - since },
        }));
      const files = ask(learn(earlier, done), { files: left, worker: each.worker, peers });
      if (files.length === 0) continue;
      left = left.filter((file) => !files.includes(file));
      const reported = new Map(reports ? files.map((file) => [file, each.factor * suite.get(file)]) : []);
      const ms = startMs + each.factor * sum(files, (file) => suite.get(file));
      Object.assign(each, {
        since: now,
        batch: { worker: each.worker, files, ms, reported, failedFiles: [] },
      });
    }
    const [next] = workers
      .filter(({ batch }) => batch)
      .sort((a, b) => a.since + a.batch.ms - b.since - b.batch.ms);
    if (!next) return { done, ms: now };
    now = next.since + next.batch.ms;
    done.push(next.batch);
    next.batch = undefined;
  }
}

const UNEVEN = new Map(Array.from({ length: 60 }, (_, at) => [`f${at}`, 50 + ((at * 37) % 60) ** 3 / 100]));

test('recently failed files go first, and then the longest', () => {
  const timings = timingsOf({ short: 10, long: 900, broken: 5, middle: 500 }, { startMs: 1000 }, 'broken');
  expect(ask(timings, { peers: [] })).toEqual(['broken', 'long', 'middle', 'short']);
});

test('batches are larger where the runner is slow to start', () => {
  const times = Object.fromEntries(Array.from({ length: 100 }, (_, at) => [`f${at}`, 100]));
  expect(ask(timingsOf(times))).toHaveLength(8);
  expect(ask(timingsOf(times, { startMs: 3000 }))).toHaveLength(50);
});

test('a slow worker leaves a long file, and the last one, to a fast worker', () => {
  const slowness = new Map([
    ['own', 3],
    ['other', 1],
  ]);
  expect(ask(timingsOf({ long: 1000, short: 100 }, { slowness }))).toEqual(['short']);
  expect(ask(timingsOf({ long: 1000 }, { slowness }))).toEqual([]);
  expect(
    ask(timingsOf({ long: 1000 }, { slowness }), { peers: [{ worker: 'other', isReady: false }] }),
  ).toEqual(['long']);
});

test('a batch fits the command line', () => {
  const timings = timingsOf({ aaaaaaa: 1, bbbbbbb: 1, ccccccc: 1 }, { startMs: 1000 });
  expect(ask(timings, { peers: [], maxCharacters: 20 })).toHaveLength(2);
});

test.each([true, false])(
  'after a few runs the split is near the ideal time, where reports name files: %s',
  (reports) => {
    const ideal = sum(UNEVEN.values(), (ms) => ms) / (3 + 1 / 3);
    let timings = NO_TIMINGS;
    const times = [1, 2, 3, 4, 5].map(() => {
      const { done, ms } = play(UNEVEN, [3, 1, 1, 1], 80, timings, reports);
      timings = timingsFromJson(timingsToJson(learn(timings, done)));
      return ms;
    });
    expect(Math.max(...times.slice(2)) / ideal).toBeLessThan(1.15);
  },
);

test('a costly start is learnt from batches alone', () => {
  const suite = new Map(Array.from({ length: 200 }, (_, at) => [`f${at}`, 10]));
  let timings = NO_TIMINGS;
  for (let run = 0; run < 3; run++) timings = learn(timings, play(suite, [1, 1], 5000, timings, false).done);
  expect(play(suite, [1, 1], 5000, timings, false).done).toHaveLength(2);
});

test('whatever the times are, every file is handed out exactly once', () => {
  const suites = fc.array(fc.integer({ min: 0, max: 100_000 }), { minLength: 1, maxLength: 40 });
  const farms = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(
      suites,
      farms,
      fc.integer({ min: 1, max: 10_000 }),
      fc.boolean(),
      (times, slowness, startMs, reports) => {
        const suite = new Map(times.map((ms, at) => [`f${at}`, ms]));
        let timings = NO_TIMINGS;
        for (let run = 0; run < 3; run++) {
          const { done } = play(suite, slowness, startMs, timings, reports);
          expect(done.flatMap(({ files }) => files).sort()).toEqual([...suite.keys()].sort());
          timings = learn(timings, done);
        }
      },
    ),
    { seed: 1, numRuns: 60 },
  );
});

test.each([
  [{ file: '/work/build/test/a.test.js', suite: 'adds' }, 'test/a.test.js'],
  [{ file: 'C:\\work\\unit\\test\\a.test.js', suite: '' }, 'unit/test/a.test.js'],
  [{ suite: 'tests.test_b.TestSum' }, 'tests/test_b.py'],
  [{ suite: 'example.org/widget/parser' }, './parser'],
  [{ suite: 'something else' }, undefined],
])('the test %j belongs to %s', (named, file) => {
  expect(fileFinder(['test/a.test.js', 'unit/test/a.test.js', 'tests/test_b.py', './parser'])(named)).toBe(
    file,
  );
});
