import { UserError } from '../errors/user-error.ts';
import { policyOf } from '../model/policy.ts';
import type { Requests } from '../store/queue/requests.ts';
import type { LockRequest } from './dispatch/candidates.ts';
import type { HeldLocks } from './held-locks.ts';
import { rankOf } from './merge.ts';

/** How a running step takes and frees its locks. Its request waits here until the dispatcher grants or refuses it. */
export class StepLocks {
  private readonly lockRequests = new Set<LockRequest>();

  constructor(
    private readonly requests: Pick<Requests, 'ofBuild'>,
    private readonly heldLocks: Pick<HeldLocks, 'all' | 'releaseStep'>,
    private readonly onChanged: () => void,
  ) {}

  waiting(): LockRequest[] {
    return [...this.lockRequests];
  }

  /** Resolves when the step holds its locks. Rejects if it never could, or with the signal's reason. */
  acquire(wanted: Omit<LockRequest, 'rank' | 'grant' | 'refuse'>, signal: AbortSignal): Promise<void> {
    const priorities = this.requests.ofBuild(wanted.build.id).map(({ priority }) => priority);
    // A background build that has started holds a worker, which others would wait for if it stayed last in line.
    const rank = policyOf(wanted.build).isBackground
      ? wanted.build.startedAt
      : rankOf(wanted.build.submittedAt, priorities.sort((a, b) => a - b).at(-1) ?? 0);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const leave = (error?: Error): void => {
        this.lockRequests.delete(lockRequest);
        signal.removeEventListener('abort', onAbort);
        if (error) reject(error);
        else resolve();
      };
      const onAbort = (): void => {
        leave(signal.reason as Error);
        this.onChanged();
      };
      const lockRequest: LockRequest = {
        ...wanted,
        rank,
        grant: leave,
        refuse: (reason) => leave(new UserError('conflict', reason)),
      };
      signal.addEventListener('abort', onAbort);
      this.lockRequests.add(lockRequest);
      this.onChanged();
    });
  }

  areHeldBy(step: number): boolean {
    return this.heldLocks.all().some((holding) => holding.step === step && holding.part === null);
  }

  /** If a command may still be running on a worker that is out of reach, the locks stay held until `busyUntil`. */
  release(step: number, busyUntil: number): void {
    this.heldLocks.releaseStep(step, busyUntil);
  }
}
