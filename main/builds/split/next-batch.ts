import { slownessOf, sum, type Timings, usualMs } from './timings.ts';

/** Another machine that has a part in the split. */
export interface Peer {
  readonly worker: string;
  /** False while the machine is still running the steps before the split step. */
  readonly isReady: boolean;
  readonly batch?: { readonly files: readonly string[]; readonly elapsedMs: number };
}

export interface BatchRequest {
  /** The files that are not in any batch yet. */
  readonly files: readonly string[];
  readonly timings: Timings;
  readonly worker: string;
  readonly peers: readonly Peer[];
  /** How many more machines may yet join. */
  readonly places: number;
  /** The room on the worker's command line. */
  readonly maxCharacters: number;
}

interface Machine {
  readonly slowness: number;
  /** The time until the machine could begin on the files of a new batch, including the start-up of the test runner. */
  readonly readyMs: number;
}

/**
 * A batch takes only this fraction of its machine's remaining work, so that later batches can make up for wrong
 * estimates.
 */
const SHARE = { least: 0.15, guessed: 0.25, timed: 0.6 };
/**
 * The size of a batch, as a multiple of the test runner's start-up time. Small batches give better timings, but
 * waste more on start-ups, so only the last may be smaller than `least`.
 */
const STARTS = { least: 5, wanted: 10 };
/**
 * A machine can leave for another build only between batches, so a batch is kept to a minute unless start-ups are
 * slow.
 */
const LONGEST_MS = 60_000;
/** What quotes and a space add to each file on a command line. */
const CHARACTERS_AROUND = 3;

/**
 * Chooses the next batch for a free machine: recently failed files first, and then the longest. The batch is empty
 * if other machines would finish even the last file sooner.
 */
export function nextBatch({ files, timings, worker, peers, places, maxCharacters }: BatchRequest): string[] {
  const { startMs, shortestMs } = timings;
  const usual = usualMs(timings);
  const msOf = (file: string): number => timings.files.get(file)?.ms ?? usual;
  const machineOf = ({ worker: name, batch }: Partial<Peer>): Machine => {
    const slowness = slownessOf(timings, name);
    // A batch that is overdue is expected to need as long again.
    const busyMs = batch ? Math.abs(slowness * (startMs + sum(batch.files, msOf)) - batch.elapsedMs) : 0;
    return { slowness, readyMs: busyMs + slowness * startMs };
  };
  const own = machineOf({ worker });
  const others = peers.map(machineOf);
  const isSoonest = (ms: number, among: readonly Machine[]): boolean =>
    among.every((other) => own.readyMs + own.slowness * ms <= other.readyMs + other.slowness * ms);

  const queue = files
    .map((file) => ({ file, ms: msOf(file), failed: timings.files.get(file)?.recentlyFailed ?? 0 }))
    .sort((a, b) => b.failed - a.failed || b.ms - a.ms);
  const work = sum(queue, ({ ms }) => ms);
  const shareAmong = (machines: readonly Machine[]): number =>
    (commonEnd(work, [own, ...machines]) - own.readyMs) / own.slowness;
  const fair = shareAmong(others);

  const first = queue.findIndex(({ ms }) => ms <= fair || isSoonest(ms, others));
  if (first < 0) {
    // A machine that is still running the earlier steps may never become ready, so no file is held back for it.
    const ready = peers.filter(({ isReady }) => isReady).map(machineOf);
    return queue.slice(-1).flatMap(({ file, ms }) => (isSoonest(ms, ready) ? file : []));
  }

  const isTimed = 2 * files.filter((file) => timings.files.has(file)).length > files.length;
  const share = shareAmong([...others, ...Array<Machine>(places).fill(machineOf({}))]);
  const most = share * (isTimed ? SHARE.timed : SHARE.guessed);
  const wanted = Math.min(
    Math.max((STARTS.wanted * shortestMs) / own.slowness, share * SHARE.least),
    most,
    LONGEST_MS / own.slowness,
  );
  const target = Math.max(wanted, Math.min(STARTS.least * startMs, fair));
  const batch: string[] = [];
  let total = 0;
  let characters = 0;
  for (const { file, ms } of queue.slice(first)) {
    characters += file.length + CHARACTERS_AROUND;
    if (batch.length > 0 && (total + ms / 2 > target || characters > maxCharacters)) break;
    batch.push(file);
    total += ms;
  }
  return batch;
}

/** When the machines would all end, if the work could be divided among them at will. */
function commonEnd(work: number, machines: readonly Machine[]): number {
  let end = Infinity;
  let speed = 0;
  let total = work;
  for (const { slowness, readyMs } of machines.toSorted((a, b) => a.readyMs - b.readyMs)) {
    if (readyMs >= end) break;
    speed += 1 / slowness;
    total += readyMs / slowness;
    end = total / speed;
  }
  return end;
}
