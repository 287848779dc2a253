import { createHash } from 'node:crypto';
import { type Chunk, packBlock } from '../../../agent/protocol/output-block.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { WorkerDiskFull } from '../../errors/worker-disk-full.ts';
import { MAIN_LOG } from '../../sdk/log-names.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import type { CommandEffect, Effect, EffectKey } from '../../store/builds/effects.ts';
import type { Store } from '../../store/store.ts';
import { Interruption } from '../interruption.ts';

/**
 * An error is stored too, since the step may have caught it and gone another way. `refusal` holds a `UserError`'s
 * kind, and cannot be renamed because released versions have stored it.
 */
type Outcome<Value> = { value: Value } | { error: string; refusal?: UserError['kind'] };

export interface Entry extends EffectKey {
  readonly fingerprint: string;
  /** What an earlier run of the step stored. */
  readonly earlier: Effect | CommandEffect | undefined;
}

// A header is cut to this size, because the readers of a log reject a block that is too large.
const MAX_HEADER_BYTES = 256 * 1024;

export function fingerprintOf(secrets: BuildSecrets, description: unknown): string {
  return createHash('sha256').update(secrets.seal(description)).digest('base64url');
}

export class ReplayMismatch extends Interruption {
  constructor() {
    super('exception', 'after a restart the step asked for something else. Was its plugin edited?');
  }
}

/** Numbers a step's effects, stores their outcomes, and answers from the store when the step is replayed. */
export class Journal {
  private count = 0;

  constructor(
    private readonly store: Pick<Store, 'effects' | 'logs' | 'transaction'>,
    private readonly clock: Clock,
    private readonly step: number,
    private readonly signal: AbortSignal,
    private readonly secrets: BuildSecrets,
  ) {}

  /** Takes the next number for an effect that `description` identifies. */
  next(description: unknown): Entry {
    this.signal.throwIfAborted();
    const key = { step: this.step, sequence: ++this.count };
    const fingerprint = fingerprintOf(this.secrets, description);
    const earlier = this.store.effects.find(key);
    if (earlier && earlier.fingerprint !== fingerprint) throw new ReplayMismatch();
    return { ...key, fingerprint, earlier };
  }

  /** Runs work that writes only to the store. It is committed together with its outcome, so it happens once. */
  atomically<Value>(description: unknown, work: (sequence: number) => Value): Value {
    const entry = this.next(description);
    if (entry.earlier?.outcome) return this.replay(entry.earlier.outcome) as Value;
    return this.store.transaction(() => this.record(entry, { value: work(entry.sequence) }));
  }

  /** Runs work that is safe to repeat. It is repeated if the master dies before the outcome is stored. */
  async remember<Value>(description: unknown, work: () => Value | Promise<Value>): Promise<Value> {
    const entry = this.next(description);
    if (entry.earlier?.outcome) return this.replay(entry.earlier.outcome) as Value;
    let value: Value;
    try {
      value = await work();
    } catch (error) {
      this.signal.throwIfAborted();
      // This error is not stored, since after a restart the work may well succeed.
      if (error instanceof WorkerDiskFull) throw new Interruption('retry', error.message);
      this.write(entry, {
        error: this.secrets.mask(messageOf(error)),
        refusal: error instanceof UserError ? error.kind : undefined,
      });
      throw error;
    }
    this.signal.throwIfAborted();
    return this.record(entry, { value });
  }

  /** Adds a header to the main log, as part of the effect with this number. */
  header(sequence: number, text: string): void {
    const bytes = Buffer.concat([
      Buffer.from(this.secrets.mask(text)).subarray(0, MAX_HEADER_BYTES),
      Buffer.from('\n'),
    ]);
    const chunk: Chunk = { stream: 'header', time: this.clock.now(), bytes };
    this.store.logs.append(this.step, MAIN_LOG, sequence, packBlock([chunk]), [chunk]);
  }

  /** The first run gets the value through JSON as well, so that it cannot differ from a replay's. */
  private record<Value>(entry: Entry, outcome: Outcome<Value>): Value {
    return this.replay(this.write(entry, outcome)) as Value;
  }

  private write({ step, sequence, fingerprint }: Entry, outcome: Outcome<unknown>): string {
    const json = this.secrets.seal(outcome);
    this.store.effects.add({ step, sequence, fingerprint, outcome: json });
    return json;
  }

  private replay(sealed: string): unknown {
    const outcome = this.secrets.unseal(sealed) as Outcome<unknown>;
    if (!('error' in outcome)) return outcome.value;
    throw outcome.refusal ? new UserError(outcome.refusal, outcome.error) : new Error(outcome.error);
  }
}
