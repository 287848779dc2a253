import { sleep } from '../concurrency/clock.ts';
import { PLANNED } from '../store/builds/effects.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import { inWords } from '../text/durations.ts';
import type { StepContext } from './step/run-step.ts';
import type { Verdict } from './verdict.ts';

/**
 * A resumed build that is past its limit waits this long for its worker to reconnect, and then briefly for its
 * results.
 */
const RECONNECT_MS = 30_000;
const CATCH_UP_MS = 2000;

/** A builder's `maxTime`. It counts from the build's stored start, so a restart of the master does not renew it. */
export class TimeLimit {
  readonly verdict: Verdict;
  private readonly deadline: number;

  constructor(
    private readonly context: Pick<StepContext, 'build' | 'clock' | 'store' | 'worker'>,
    seconds: number,
  ) {
    this.deadline = context.build.startedAt + seconds * 1000;
    this.verdict = {
      result: 'failure',
      text: `ended after running for ${inWords(seconds * 1000)} (maxTime)`,
    };
  }

  /** Resolves when the running step must be ended. */
  async reached(signal: AbortSignal): Promise<void> {
    const { clock, worker } = this.context;
    const left = this.deadline - clock.now();
    if (left > 0) return sleep(left, signal, clock);
    // The worker may have finished the build in time while the master was not running.
    await Promise.race([worker.facts(signal), sleep(RECONNECT_MS, signal, clock)]);
    await sleep(CATCH_UP_MS, signal, clock);
  }

  /** Whether it is too late to start a step. One that the worker was given ahead may have run in time. */
  forbids({ id, startedAt }: StepRecord): boolean {
    const { clock, store } = this.context;
    if (startedAt !== null || clock.now() < this.deadline) return false;
    return !store.effects.find({ step: id, sequence: PLANNED });
  }

  /** True if a step ended after the deadline, which can happen while the master is not running. */
  wasExceeded(): boolean {
    return (this.context.store.steps.latestEnd(this.context.build.id) ?? 0) > this.deadline;
  }
}
