import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { ALARM_AT, ALARMS } from './marker.ts';

const TICK_MS = 100;
/**
 * The main thread counts as blocked after this much processor time, or this much waiting, with no turn of the event
 * loop.
 */
const HELD_PROCESSOR_MS = 1000;
const HELD_WAITING_MS = 10_000;
/** A master that spins cannot even handle a signal, so after this long it is ended. */
const FATAL_PROCESSOR_MS = 30_000;

/** The indexes of the values in the memory that both threads share. */
const CELLS = { calls: 0, isRunning: 1, turns: 2, awaitsTurn: 3, sleep: 4 };

/**
 * The thread's program. It is text, so that it runs alike from a bundle, an archive and the sources. It counts
 * ticks rather than time, so that the machine's sleep raises no alarm.
 */
const SOURCE = `
  const { writeSync } = require('node:fs');
  const { cells, descriptor, maxMemory, maxGrowth, fatalMs } = require('node:worker_threads').workerData;
  const read = (cell) => Atomics.load(cells, cell);
  const processorMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1000;

  for (let written = '${ALARMS.none}', ticks = 0, spentMs = 0, growth = 0; ; ) {
    if (ticks === 0) Atomics.wait(cells, ${CELLS.awaitsTurn}, 0);
    const [calls, turns, startMs] = [read(${CELLS.calls}), read(${CELLS.turns}), processorMs()];
    const startMemory = process.memoryUsage.rss();
    Atomics.wait(cells, ${CELLS.sleep}, 0, ${TICK_MS});
    const isInPlugin = read(${CELLS.isRunning}) === 1 || read(${CELLS.calls}) !== calls;
    const isStuck = isInPlugin && read(${CELLS.turns}) === turns;
    ticks = isStuck ? ticks + 1 : 0;
    spentMs = isStuck ? spentMs + processorMs() - startMs : 0;

    const isHeld = spentMs >= ${HELD_PROCESSOR_MS} || ticks >= ${HELD_WAITING_MS / TICK_MS};
    const memory = process.memoryUsage.rss();
    if (isInPlugin) growth = Math.max(0, growth + memory - startMemory);
    const isBloated = memory > maxMemory;
    // V8 may run out of memory between two calls, so a plugin in whose time the memory grew is blamed there too.
    const isGuilty = isHeld || (isBloated && growth > maxGrowth);
    const alarm = isGuilty ? '${ALARMS.held}' : isBloated ? '${ALARMS.memory}' : '${ALARMS.none}';
    if (alarm !== written) writeSync(descriptor, (written = alarm), ${ALARM_AT});
    if (spentMs < fatalMs) continue;
    try {
      writeSync(2, 'A plugin does not return, so the master ends. Start it again: only that step fails.\\n');
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
  }`;

/** A thread that notes in the marker when a plugin holds the main thread, or memory runs short. */
export class Watchdog {
  private readonly cells = new Int32Array(new SharedArrayBuffer(4 * Object.keys(CELLS).length));
  private readonly thread: Worker;

  constructor(descriptor: number, onError: (error: unknown) => void, fatalMs = FATAL_PROCESSOR_MS) {
    const room = Math.min(getHeapStatistics().heap_size_limit, totalmem());
    const workerData = {
      cells: this.cells,
      descriptor,
      fatalMs,
      maxMemory: process.memoryUsage.rss() + room / 2,
      maxGrowth: room / 4,
    };
    // Whatever the master was told to preload or inspect is not for this thread.
    this.thread = new Worker(SOURCE, { eval: true, workerData, execArgv: [], env: {} });
    this.thread.on('error', onError).unref();
  }

  onCall(): void {
    const { cells } = this;
    Atomics.add(cells, CELLS.calls, 1);
    Atomics.store(cells, CELLS.isRunning, 1);
    if (Atomics.exchange(cells, CELLS.awaitsTurn, 1) === 1) return;
    Atomics.notify(cells, CELLS.awaitsTurn);
    setImmediate(() => {
      Atomics.store(cells, CELLS.awaitsTurn, 0);
      Atomics.add(cells, CELLS.turns, 1);
    });
  }

  onReturn(): void {
    Atomics.store(this.cells, CELLS.isRunning, 0);
  }

  async close(): Promise<void> {
    await this.thread.terminate();
  }
}
