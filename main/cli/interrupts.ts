import type { Command } from 'commander';
import { messageOf } from '../errors/user-error.ts';
import { connect } from './connect.ts';

/** The exit status that a shell reports for each signal. Windows has no number for SIGPIPE. */
const EXIT_STATUSES = { SIGHUP: 129, SIGINT: 130, SIGPIPE: 141, SIGTERM: 143 };
const CANCEL_TIMEOUT_MS = 10_000;

/** Cancels the build set that a command is following when the user presses Ctrl-C or closes the terminal. */
export class Interrupts {
  /** The exit status for the signal that came. */
  status: number | undefined;
  private buildset: Promise<number | undefined> = Promise.resolve(undefined);
  private cancelling: Promise<void> | undefined;

  /** With `exitsAtOnce`, the process ends when the master has been told. Otherwise that takes a second signal. */
  constructor(
    private readonly command: Command,
    private readonly exitsAtOnce = false,
  ) {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
      process.on(signal, () => this.interrupt(signal));
  }

  /** Registers a submission before it is answered, so that a signal in the meantime still cancels its build set. */
  guard(submission: Promise<number>): Promise<number> {
    this.buildset = submission.catch(() => undefined);
    return submission;
  }

  interrupt(signal: keyof typeof EXIT_STATUSES): void {
    const mustExit = this.exitsAtOnce || this.cancelling !== undefined;
    this.status ??= EXIT_STATUSES[signal];
    this.cancelling ??= this.cancel();
    if (mustExit) void this.cancelling.then(() => process.exit(this.status));
  }

  private async cancel(): Promise<void> {
    const id = await this.buildset;
    if (id === undefined) return;
    try {
      // The master may have restarted at another address.
      const client = await connect(this.command);
      const signal = AbortSignal.timeout(CANCEL_TIMEOUT_MS);
      await client.post('/buildsets/:id/cancel', {}, { params: { id }, signal });
    } catch (error) {
      console.error(`Build set ${id} could not be stopped, and may go on. ${messageOf(error)}`);
      process.exit(this.status);
    }
  }
}
