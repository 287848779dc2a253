import type { Clock } from '../../concurrency/clock.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { type AsksFor, CredentialNeeded, UnknownHostKey } from '../../sdk/transport.ts';
import type { WorkerStatus } from '../../sdk/worker.ts';
import type { BackoffState } from './scaling.ts';

const FIRST_WAIT_MS = 5000;
const LONGEST_WAIT_MS = 10 * 60_000;

/** Why a worker's instances do not start, and how long to leave it before the next try. */
export class Backoff {
  private failure:
    { error: unknown; count: number; at: number; retryAt: number; hasLapsed?: boolean } | undefined;
  /** Why the service gave no list when it was last asked. */
  private listError: unknown;

  constructor(private readonly clock: Clock) {}

  get state(): BackoffState {
    if (!this.failure) return 'none';
    return this.retryAt === null ? 'probation' : 'paused';
  }

  get retryAt(): number | null {
    const { failure } = this;
    const now = this.clock.now();
    // A clock that is set back ends the wait, which it would otherwise lengthen.
    return failure && failure.at <= now && now < failure.retryAt ? failure.retryAt : null;
  }

  get status(): Extract<WorkerStatus, { error: string }> | undefined {
    const { cause, retryAt } = this;
    if (cause === undefined) return undefined;
    const error = messageOf(cause);
    if (cause instanceof UnknownHostKey) return { state: 'untrusted', error, hostKey: cause.key };
    return { state: 'offline', error, retryAt };
  }

  get lastError(): string | null {
    const cause = this.failure?.error ?? this.listError;
    return cause === undefined ? null : messageOf(cause);
  }

  /** Never asks for a password, which would serve only one of the many connections that instances take. */
  get asksFor(): AsksFor | null {
    const passphrase = this.cause instanceof CredentialNeeded && this.cause.asksFor.passphrase;
    return passphrase ? { passphrase, password: null } : null;
  }

  onStartFailed(error: unknown): void {
    // Starts that were made together and fail together are one failure.
    const count = (this.failure?.count ?? 0) + (this.state === 'paused' ? 0 : 1);
    const waitMs = Math.min(FIRST_WAIT_MS * 2 ** (count - 1), LONGEST_WAIT_MS);
    const at = this.clock.now();
    this.failure = { error, count, at, retryAt: at + waitMs };
  }

  /** Stops showing a failure once no build wants a new try, as nothing else would. Says whether that changed it. */
  lapse(): boolean {
    const { failure } = this;
    const isQuestion = failure?.error instanceof UnknownHostKey || this.asksFor !== null;
    if (!failure || failure.hasLapsed || isQuestion || this.state === 'paused') return false;
    failure.hasLapsed = true;
    return true;
  }

  /** Records why the service could not list its instances, or undefined if it could. */
  onListed(error: unknown): void {
    this.listError = error;
  }

  clear(): void {
    this.failure = undefined;
    this.listError = undefined;
  }

  async trust(fingerprint: string): Promise<void> {
    const { cause } = this;
    if (!(cause instanceof UnknownHostKey))
      throw new UserError('conflict', 'No host key of this worker is waiting to be trusted.');
    const offered = cause.key.fingerprint;
    if (offered !== fingerprint)
      throw new UserError('conflict', `The key is ${offered}, not ${fingerprint}. Check it again.`);
    await cause.trust();
  }

  async unlock(credential: { passphrase: string } | { password: string }): Promise<void> {
    if (!(this.cause instanceof CredentialNeeded && this.asksFor && 'passphrase' in credential))
      throw new UserError('conflict', 'This worker is not asking for that.');
    await this.cause.remedies.unlock(credential.passphrase);
  }

  private get cause(): unknown {
    return this.failure && !this.failure.hasLapsed ? this.failure.error : this.listError;
  }
}
