import type { Vitals } from '../../agent/protocol/machine.ts';
import { sizeInWords } from '../text/sizes.ts';
import type { AgentClient } from './client/agent-client.ts';

interface Deps {
  readonly everyMs: number;
  /** Asked each time, since the configuration may change it while the worker stays connected. */
  minFreeDisk(): number;
  onChange(): void;
}

/** The free space that a disk needs after it has filled, even if `minFreeDisk` is lower. */
const LEAST_FREE_BYTES = 1024 ** 2;
/** The second reading is at least one interval later, by when another worker has had the chance to take the retry. */
const READINGS_TO_RECOVER = 2;

/** Knows whether a worker has enough free disk space to build. */
export class DiskWatch {
  readonly #deps: Deps;
  #vitals: Vitals | undefined;
  #readingsToRecover = 0;
  #fullFolder: string | undefined;

  constructor(deps: Deps) {
    this.#deps = deps;
  }

  /** The latest measurement, which has the load and the memory too. */
  get vitals(): Vitals | undefined {
    return this.#vitals;
  }

  /** Describes the lack of space, if there is one. A disk that cannot be measured counts as having enough. */
  get shortage(): string | undefined {
    const least = this.#deps.minFreeDisk();
    const free = this.#vitals?.disk?.free;
    if (free !== undefined && free < least)
      return `${sizeInWords(free)} free, and minFreeDisk is ${sizeInWords(least)}`;
    return this.#readingsToRecover > 0 ? 'its disk filled up during a build' : undefined;
  }

  /** Keeps builds away until the agent can write again, in `folder` too. */
  markFull(folder?: string): void {
    this.#fullFolder = folder;
    this.#readingsToRecover = READINGS_TO_RECOVER;
    this.#deps.onChange();
  }

  /** Resolves after the first measurement, and goes on for as long as the client lives. */
  async follow(client: Pick<AgentClient, 'alive' | 'request'>): Promise<void> {
    // An agent that is too busy to be upgraded may not know the request.
    const answer = await client.request('vitals', null).catch(() => undefined);
    const canWrite = this.#readingsToRecover > 0 && (await this.#canWrite(client));
    if (!client.alive) return;
    const before = this.shortage;
    this.#vitals = answer?.result;
    if (this.#readingsToRecover > 0) {
      const hasSpace = canWrite && (this.#vitals?.disk?.free ?? Infinity) >= LEAST_FREE_BYTES;
      this.#readingsToRecover = hasSpace ? this.#readingsToRecover - 1 : READINGS_TO_RECOVER;
    }
    if (this.shortage !== before) this.#deps.onChange();
    setTimeout(() => void this.follow(client), this.#deps.everyMs).unref();
  }

  /** An older agent does not know the request, and is judged by its free bytes alone. */
  async #canWrite(client: Pick<AgentClient, 'request'>): Promise<boolean> {
    const params = { bytes: LEAST_FREE_BYTES, folder: this.#fullFolder };
    const answer = await client.request('testWrite', params).catch(() => undefined);
    return !answer?.result.isFull;
  }
}
