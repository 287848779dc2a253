import { setImmediate as nextTurn } from 'node:timers/promises';
import type { CommandEnd, CommandSpec } from '../../../agent/protocol/commands.ts';
import { type SpoolRecord, wholeRecords } from '../../../agent/protocol/spool-records.ts';
import { abortable } from '../../concurrency/abortable.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { Job } from '../../sdk/worker.ts';
import { ConnectionLost, type AgentClient } from './agent-client.ts';
import { clockSkew } from './clock-skew.ts';

interface SpoolRead {
  readonly records: readonly SpoolRecord[];
  readonly end: CommandEnd | null;
  /** How far the worker's clock is behind. */
  readonly skew: number;
}

/** Follows one job to its end, over as many connections as that takes. */
export class JobFollower {
  readonly #job: Job;
  #offset: number;

  constructor(job: Job) {
    this.#job = job;
    this.#offset = job.offset;
  }

  /** Starts the command unless it has been started, and delivers its output until it or the connection ends. */
  async follow(client: AgentClient, adapt: (spec: CommandSpec) => CommandSpec): Promise<CommandEnd> {
    const { id, epoch, stop, detach } = this.#job;
    const sendStop = (): void => client.tell('stop', { id, epoch });
    stop.addEventListener('abort', sendStop);
    if (stop.aborted) sendStop();
    try {
      // The read is sent without waiting for the start, so that a short command costs one round trip.
      const startFailure =
        this.#offset === 0 && !stop.aborted ? this.#start(client, adapt(this.#job.spec)) : null;
      for (const successor of stop.aborted ? [] : (this.#job.successors ?? []))
        client.tell('start', { ...successor, spec: adapt(successor.spec) });
      let reading = this.#read(client, this.#offset);
      for (;;) {
        const { end, skew, records } = await abortable(reading, detach);
        const length = records.at(-1)?.end ?? 0;
        // The next records travel while these are stored.
        if (!end && length > 0) reading = this.#read(client, this.#offset + length);
        await this.#deliver(records);
        // The end's time is converted to the master's clock, since the worker's clock may be wrong.
        if (end && 'at' in end) return { ...end, at: end.at + skew };
        if (end) return (end.kind === 'lost' ? await startFailure : null) ?? end;
        if (length === 0) throw new Error("The command's spool is damaged. Check the worker's disk.");
      }
    } finally {
      stop.removeEventListener('abort', sendStop);
    }
  }

  /** Resolves with an end if the agent could not even record the command. */
  async #start(client: AgentClient, spec: CommandSpec): Promise<CommandEnd | null> {
    const { id, epoch } = this.#job;
    try {
      await client.request('start', { id, epoch, spec });
      return null;
    } catch (error) {
      if (error instanceof ConnectionLost) return null;
      return { kind: 'unstartable', reason: messageOf(error), at: Date.now() };
    }
  }

  #read(client: AgentClient, offset: number): Promise<SpoolRead> {
    const sentAt = Date.now();
    const reading = client.request('read', { id: this.#job.id, offset }).then(({ result, payload }) => ({
      end: result.end,
      skew: clockSkew({ ...result, sentAt, heardAt: Date.now() }),
      records: wholeRecords(payload),
    }));
    // The read is awaited later, or never if storing fails first, so its rejection must not go unhandled.
    reading.catch(() => undefined);
    return reading;
  }

  async #deliver(records: readonly SpoolRecord[]): Promise<void> {
    const start = this.#offset;
    for (const { track, block, end } of records) {
      // One reply can hold hundreds of blocks, which must not hold up the rest of the master.
      if (this.#offset > start) await nextTurn();
      this.#job.detach.throwIfAborted();
      await this.#job.onOutput(block, start + end, track);
      this.#offset = start + end;
    }
  }
}
