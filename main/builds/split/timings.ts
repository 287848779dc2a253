/** What is known of one file. `ms` is the time that the file takes on a worker whose slowness is 1. */
interface FileTiming {
  readonly ms: number;
  /** For how many more runs the file counts as recently failed. */
  readonly recentlyFailed: number;
}

/** A batch is expected to take `slowness × (startMs + the ms of its files)`. */
export interface Timings {
  /**
   * The test runner's start-up time. It is hard to tell from the time of short files, so `startMs` is a low
   * estimate, and `shortestMs`, the time of the shortest batch, is a high one.
   */
  readonly startMs: number;
  readonly shortestMs: number;
  readonly slowness: ReadonlyMap<string, number>;
  readonly files: ReadonlyMap<string, FileTiming>;
}

export interface TimedBatch {
  readonly worker: string;
  readonly ms: number;
  readonly files: readonly string[];
  /** The total duration of the batch's tests, for each file that a test names. */
  readonly reported: ReadonlyMap<string, number>;
  readonly failedFiles: readonly string[];
}

export const MAX_FILES = 20_000;
export const NO_TIMINGS: Timings = { startMs: 0, shortestMs: 0, slowness: new Map(), files: new Map() };

const FIRST_GUESS_MS = 1000;
const RUNS_AS_RECENTLY_FAILED = 3;
/** How much a new measurement counts against the earlier ones. */
const WEIGHT_OF_NEW = 0.75;

export function timingsToJson({ startMs, shortestMs, slowness, files }: Timings): string {
  return JSON.stringify([startMs, shortestMs, [...slowness], [...files].slice(-MAX_FILES)]);
}

export function timingsFromJson(json: string): Timings {
  const [startMs, shortestMs, slowness, files] = JSON.parse(json) as [
    number,
    number,
    [string, number][],
    [string, FileTiming][],
  ];
  return { startMs, shortestMs, slowness: new Map(slowness), files: new Map(files) };
}

/** A worker that has not been timed gets the median slowness of the others. */
export function slownessOf({ slowness }: Pick<Timings, 'slowness'>, worker?: string): number {
  const known = [...slowness.values()].sort((a, b) => a - b);
  return slowness.get(worker ?? '') ?? known[Math.floor((known.length - 1) / 2)] ?? 1;
}

/** What to expect of a file that has not been timed. */
export function usualMs({ files }: Timings): number {
  return files.size === 0 ? FIRST_GUESS_MS : sum(files.values(), ({ ms }) => ms) / files.size;
}

/** Updates the timings from earlier runs with the batches that one run has finished. */
export function learn(earlier: Timings, batches: readonly TimedBatch[]): Timings {
  if (batches.length === 0) return earlier;
  const usual =
    earlier.files.size > 0
      ? usualMs(earlier)
      : Math.max(sum(batches, ({ ms }) => ms) / sum(batches, ({ files }) => files.length), 1);
  const expectedOf = (file: string): number => earlier.files.get(file)?.ms ?? usual;

  const slowness = new Map(earlier.slowness);
  for (const [worker, own] of Map.groupBy(batches, (batch) => batch.worker)) {
    // The earlier slowness is averaged in with the weight of a few files. It weighs more if the files' times are
    // only guesses, since the new measurement then says less.
    const isGuessed = own.some(({ files }) => files.some((file) => !earlier.files.has(file)));
    const belief = usual * (isGuessed ? 3 : 0.5);
    const expected = sum(own, ({ files }) => earlier.startMs + sum(files, expectedOf));
    slowness.set(
      worker,
      (sum(own, ({ ms }) => ms) + belief * slownessOf(earlier, worker)) / (expected + belief),
    );
  }

  const runs = batches.map((batch) => {
    const scale = slownessOf({ slowness }, batch.worker);
    const isReported = batch.files.every((file) => batch.reported.has(file));
    const weightOf = (file: string): number => {
      const reported = batch.reported.get(file);
      return reported === undefined ? expectedOf(file) : Math.max(reported / scale, 1);
    };
    return { batch, isReported, weightOf, ms: batch.ms / scale, work: sum(batch.files, weightOf) };
  });
  const startMs = startCostOf(runs, earlier.startMs);

  const files = new Map(earlier.files);
  for (const { batch, isReported, weightOf, ms, work } of runs) {
    const failed = new Set(batch.failedFiles);
    for (const file of batch.files) {
      // The reported times only divide up the batch's real duration, since a runner may run files in parallel, or
      // load them outside any test.
      const measured = Math.max(((ms - startMs) * weightOf(file)) / work, 1);
      const before = earlier.files.get(file);
      const weight = isReported || batch.files.length === 1 ? WEIGHT_OF_NEW : 1;
      // Deleting moves the file to the end of the map, and `timingsToJson` drops files from the front.
      files.delete(file);
      files.set(file, {
        ms: Math.round(before ? weight * measured + (1 - weight) * before.ms : measured),
        recentlyFailed: failed.has(file)
          ? RUNS_AS_RECENTLY_FAILED
          : Math.max((before?.recentlyFailed ?? 0) - 1, 0),
      });
    }
  }
  // A run starts with its longest batches, so the figure may at most double from one run to the next.
  const shortestMs = Math.min(...runs.map(({ ms }) => ms), 2 * earlier.shortestMs || Infinity);
  return { startMs, shortestMs, slowness, files };
}

/**
 * Estimates the test runner's start-up time. It is the time that a batch takes beyond its reported tests, or else
 * the intercept of a least-squares line of the batches' times against their work.
 */
function startCostOf(
  runs: readonly { ms: number; work: number; isReported: boolean }[],
  earlier: number,
): number {
  const beyondTests = Math.min(
    ...runs.filter(({ isReported }) => isReported).map(({ ms, work }) => ms - work),
  );
  if (beyondTests > 0 && beyondTests < Infinity) return beyondTests;

  const shortest = Math.min(...runs.map(({ ms }) => ms));
  const meanWork = sum(runs, ({ work }) => work) / runs.length;
  const meanMs = sum(runs, ({ ms }) => ms) / runs.length;
  const spread = sum(runs, ({ work }) => (work - meanWork) ** 2);
  if (spread < 1 || runs.length < 3) return Math.min(earlier, shortest);
  const slope = sum(runs, ({ work, ms }) => (work - meanWork) * (ms - meanMs)) / spread;
  const start = meanMs - slope * meanWork;
  // Too high a cost makes batches large and leaves slow workers idle, so the line's standard error is taken off.
  const scatter = sum(runs, ({ work, ms }) => (ms - start - slope * work) ** 2) / (runs.length - 2);
  const error = Math.sqrt(scatter * (1 / runs.length + meanWork ** 2 / spread));
  return Math.min(Math.max(start - error, 0), shortest);
}

export function sum<Item>(items: Iterable<Item>, valueOf: (item: Item) => number): number {
  let total = 0;
  for (const item of items) total += valueOf(item);
  return total;
}
