import { release } from 'node:os';
import type { WorkerFacts } from '../../agent/protocol/commands.ts';
import type { Inventory } from '../../agent/protocol/machine.ts';
import { abortable } from '../concurrency/abortable.ts';
import { messageOf } from '../errors/user-error.ts';
import { toTime } from '../model/views/fields.ts';
import type { CheckView, SelfTestView } from '../model/views/workers/self-test.ts';
import type { WorkerStatus } from '../sdk/worker.ts';
import { inWords } from '../text/durations.ts';
import { withoutPasswords } from '../text/passwords.ts';
import { plural } from '../text/plural.ts';
import { type Check, Skipped } from './check.ts';
import { Mismatch } from './mismatch.ts';
import { checkout } from './checks/checkout.ts';
import { command, shell, terminal } from './checks/commands.ts';
import { cutConnection } from './checks/cut-connection.ts';
import { fileNames, transfers } from './checks/files.ts';
import { binaryOutput, largeOutput } from './checks/output.ts';
import { stop } from './checks/stop.ts';
import { reportOf } from './report.ts';
import { type Target, TestedWorker } from './tested-worker.ts';

/** The cut comes last, since a worker that does not return from it can take no other check. */
const CHECKS: Check[] = [
  command,
  shell,
  largeOutput,
  binaryOutput,
  stop,
  terminal,
  fileNames,
  transfers,
  checkout,
  cutConnection,
];

const MAX_TEXT_LENGTH = 1000;
/** How long a master that quits waits for the test's files to be removed. */
const LAST_CLEAN_UP_MS = 3000;

export interface SelfTestSetup extends Target {
  readonly transport: string;
  /** The master's, by the name of each program. */
  readonly versions: Readonly<Record<string, string>>;
  /** How long each check may take. */
  readonly limitMs: number;
  readonly closing: AbortSignal;
  status(): WorkerStatus | undefined;
  inventory(): Promise<Inventory>;
}

/** One run of the checks on one machine. It is no build, so it takes no slot, and leaves nothing in the history. */
export class SelfTest {
  private readonly startedAt = toTime(Date.now());
  private readonly checks = new Map<string, CheckView>();
  private readonly folder: string;
  private facts: WorkerFacts | undefined;
  private inventory: Inventory | undefined;

  constructor(private readonly setup: SelfTestSetup) {
    // Workers may share a base folder. The name is always the same, so what a killed master left is removed next time.
    this.folder = `.self-test-${setup.machine.replace(/[^\w.-]/g, '_')}`;
    for (const name of ['connection', ...CHECKS.map((check) => check.name), 'clean-up'])
      this.record(name, { state: 'pending' });
  }

  get view(): SelfTestView {
    const { startedAt, setup } = this;
    const facts = Object.entries(this.describe()).map(([name, value]) => ({ name, value: printable(value) }));
    return reportOf({ worker: setup.machine, startedAt, facts, checks: [...this.checks.values()] });
  }

  async run(): Promise<void> {
    const { setup, folder } = this;
    await this.attempt('connection', 'the worker is online, and describes itself', (signal) =>
      this.connect(signal),
    );
    const { facts } = this;
    for (const check of CHECKS) {
      await this.attempt(check.name, check.expects, (signal) => {
        signal.throwIfAborted();
        if (!facts) throw new Skipped('The worker is not online.');
        this.requireReachable();
        return check.run(new TestedWorker(setup, facts, `${folder}/${check.name.replace(' ', '-')}`, signal));
      });
    }
    await this.attempt('clean-up', `the folder ${folder} is removed`, async (signal) => {
      if (!facts) throw new Skipped('Nothing was written.');
      this.requireReachable();
      await setup.worker.remove(
        folder,
        setup.closing.aborted ? AbortSignal.timeout(LAST_CLEAN_UP_MS) : signal,
      );
    });
  }

  private async connect(signal: AbortSignal): Promise<undefined> {
    const { setup } = this;
    this.requireReachable();
    this.facts = await setup.worker.facts(signal);
    this.inventory = await abortable(setup.inventory(), signal);
    await setup.worker.remove(this.folder, signal);
  }

  /** Spares each check the wait for a worker that is known to be away. */
  private requireReachable(): void {
    const status = this.setup.status();
    if (status && 'error' in status) throw new Error(`the worker is ${status.state}: ${status.error}`);
  }

  private async attempt(
    name: string,
    expects: string,
    work: (signal: AbortSignal) => Promise<string | undefined>,
  ): Promise<void> {
    const { limitMs, closing } = this.setup;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(), limitMs);
    const start = performance.now();
    const ms = (): number => Math.round(performance.now() - start);
    this.record(name, { state: 'running' });
    try {
      const note = await work(AbortSignal.any([limit.signal, closing]));
      this.record(name, { state: 'passed', ms: ms(), note: note ? printable(note) : null });
    } catch (error) {
      const seen = printable(limit.signal.aborted ? this.describeTimeout() : messageOf(error));
      const expected = printable(error instanceof Mismatch ? error.expected : expects);
      if (error instanceof Skipped) this.record(name, { state: 'skipped', note: seen });
      else this.record(name, { state: 'failed', ms: ms(), expected, seen });
    } finally {
      clearTimeout(timer);
      // This ends whatever a failed check has left under way.
      limit.abort();
    }
  }

  private describeTimeout(): string {
    const status = this.setup.status();
    const error =
      status && ('error' in status ? status.error : 'lastError' in status ? status.lastError : null);
    const absence = status?.state === 'online' ? '' : `, and the worker is not online. ${error ?? ''}`;
    return `no end after ${inWords(this.setup.limitMs)}${absence}`;
  }

  private record(name: string, outcome: Partial<CheckView> & Pick<CheckView, 'state'>): void {
    this.checks.set(name, { name, ms: null, note: null, expected: null, seen: null, ...outcome });
  }

  /** The report may be posted in public, so these name no host, account or variable. */
  private describe(): Record<string, string> {
    const { setup, facts, inventory } = this;
    const git = inventory?.tools.find(({ name }) => name === 'git');
    return {
      Master: Object.entries(setup.versions)
        .map((pair) => pair.join(' '))
        .join(', '),
      'Master runs on': `${process.platform} ${release()}, ${process.arch}`,
      Transport: setup.transport,
      ...(facts && {
        Worker: [
          `Node.js ${facts.nodeVersion}`,
          inventory && (git ? `git ${git.version ?? ''}`.trim() : 'no git'),
        ]
          .filter(Boolean)
          .join(', '),
        'Worker runs on': [inventory?.system, facts.os, facts.arch, plural(facts.cpus, 'CPU')]
          .filter(Boolean)
          .join(', '),
      }),
    };
  }
}

/** Makes one bounded line of what a worker said. */
function printable(text: string): string {
  const line = withoutPasswords(text.slice(0, 2 * MAX_TEXT_LENGTH))
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
  return line.length > MAX_TEXT_LENGTH ? `${line.slice(0, MAX_TEXT_LENGTH)}…` : line;
}
