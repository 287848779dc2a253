import { AwakeTimer } from '../../agent/protocol/awake-timer.ts';
import type { Clock } from '../concurrency/clock.ts';
import type { Announce } from '../model/events.ts';
import type { WorkerDefinition } from '../model/farm.ts';
import type { Setting } from '../store/settings.ts';
import type { Store } from '../store/store.ts';
import { inWords } from '../text/durations.ts';

interface AbsenceDeps {
  readonly store: Pick<Store, 'settings' | 'transaction'>;
  readonly clock: Clock;
  readonly announce: Announce;
  /** The worker has been away for its `lostTimeout`. */
  onLost(worker: string, reason: string): void;
  /** The worker has been away for its `missingTimeout`. Called inside the transaction that records this. */
  onMissing(worker: string): void;
}

type AbsenceTimeouts = Pick<WorkerDefinition, 'lostTimeout' | 'missingTimeout'>;

/** Times how long workers are away. Only time in which the master is running and awake counts. */
export class Absences {
  private readonly timers = new Map<string, { timeouts: AbsenceTimeouts; running: AwakeTimer[] }>();

  constructor(private readonly deps: AbsenceDeps) {}

  /** Starts timing an absence. A second call during one absence restarts the timers only if the timeouts differ. */
  begin(worker: string, { lostTimeout, missingTimeout }: AbsenceTimeouts): void {
    const earlier = this.timers.get(worker)?.timeouts;
    if (earlier?.lostTimeout === lostTimeout && earlier.missingTimeout === missingTimeout) return;
    this.cancel(worker);
    const running = [
      new AwakeTimer(lostTimeout * 1000, () =>
        this.deps.onLost(worker, `worker ${worker} was out of reach for ${inWords(lostTimeout * 1000)}`),
      ),
      new AwakeTimer(missingTimeout * 1000, () => this.report(worker)),
    ];
    this.timers.set(worker, { timeouts: { lostTimeout, missingTimeout }, running });
  }

  end(worker: string): void {
    this.cancel(worker);
    if (this.missingSince(worker) !== null) this.reported(worker).delete();
  }

  missingSince(worker: string): number | null {
    return this.reported(worker).get() ?? null;
  }

  close(): void {
    for (const worker of this.timers.keys()) this.cancel(worker);
  }

  private report(worker: string): void {
    const { store, clock, announce } = this.deps;
    if (this.missingSince(worker) !== null) return;
    store.transaction(() => {
      this.reported(worker).set(clock.now());
      this.deps.onMissing(worker);
    });
    announce({ type: 'worker', name: worker });
    announce({ type: 'missing', name: worker });
  }

  /** When the absence was reported. It is stored, so that a restart does not report it again. */
  private reported(worker: string): Setting<number> {
    return this.deps.store.settings.of(`missing/${worker}`);
  }

  private cancel(worker: string): void {
    for (const timer of this.timers.get(worker)?.running ?? []) timer.cancel();
    this.timers.delete(worker);
  }
}
