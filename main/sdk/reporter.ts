import type { z } from 'zod';
import type { Farm } from '../model/farm.ts';
import type { Checkable } from './check.ts';
import type { Controls } from './controls.ts';
import type { Report, StartedBuild } from './report.ts';

/** Thrown by `send` when another attempt would fare no better. The report is dropped. */
export class Rejection extends Error {}

/** Thrown by `send` when the server has said how long to wait. */
export class Deferral extends Error {
  constructor(
    message: string,
    readonly waitMs: number,
  ) {
    super(message);
  }
}

export interface BuildLog {
  readonly step: string;
  readonly name: string;
  readonly url: string;
  readonly bytes: number;
  /** The log's exact output, or its last `maxBytes` if it is longer. */
  read(maxBytes: number): Promise<Buffer>;
}

/** One entry of `reporters`, as its type sees it. */
export interface Reporter<Options> {
  readonly name: string;
  readonly options: Options;
  /** The folder of `farm.yaml`. */
  readonly home: string;
  /** The farm as it is configured now. */
  farm(): Farm;
  /** Fills in `%(secret:name)s` with its present value, which is masked in errors from then on. */
  reveal(text: string): Promise<string>;
  /** Calls a function that a plugin supplies. */
  call(functionName: string, ...args: unknown[]): unknown;
  /** A build's logs, in the order of its steps. There are none once retention has deleted them. */
  logsOf(build: StartedBuild): BuildLog[];
  /** Shows a message as the reporter's last error. */
  warn(message: string): void;
  /** Tells the farm that the reporter works again, so that the waiting reports are tried at once. */
  recover(): void;
  /**
   * Whether a report passes the filter that all reporters have. A report that `awaits` asked for is sent even if it
   * does not.
   */
  passes(report: Report): boolean;
  /** A JSON value that survives a restart, and is deleted with the reporter. */
  readonly state: { get(): unknown; set(value: unknown): void };
  readonly controls: Controls;
}

/** One attempt to deliver a report. */
export interface Delivery {
  /** Counted from 1, since the reporter was last opened. */
  readonly attempt: number;
  /** Aborted when the attempt has taken too long, or the reporter is closing. */
  readonly signal: AbortSignal;
  /** For a report with several recipients, the recipients that earlier attempts have finished with. */
  readonly settled: readonly string[];
  settle(recipients: readonly string[]): void;
}

export interface ReportTransport {
  /**
   * Gets reports one at a time and in order, though a test does not wait its turn. Any error but a
   * `Rejection` brings the same report again later. It may give a sentence on where the report went.
   */
  send(report: Report, delivery: Delivery): Promise<string | undefined> | Promise<void>;
  close?(): Promise<void> | void;
}

/** One way to tell people or programs what happened. */
export interface ReporterType<Options = unknown> extends Checkable<Options> {
  readonly options: z.ZodType<Options>;
  /** Whether the reporter reports pull requests if its entry in `farm.yaml` does not set `pullRequests`. */
  readonly hearsPullRequests?: boolean;
  /** Whether it also hears of a commit that no build speaks for, such as one whose pipeline has errors. */
  readonly hearsCommits?: boolean;
  /**
   * Set this for a reporter that shows a state, which would go stale if a result were left out. It takes no `mode`,
   * and also gets the builds that will be retried.
   */
  readonly hearsEveryEnd?: boolean;
  /** Where it reports to, in words, and without credentials. */
  summary(options: Options): string;
  /** Chooses among the reports that pass the shared filter. Without it, those of finished builds are sent. */
  wants?(report: Report, reporter: Reporter<Options>): boolean;
  /** Whether somebody has asked for this very report. It is then sent, whatever the filter and `wants` say. */
  awaits?(report: Report, reporter: Reporter<Options>): boolean;
  /** Called when the master starts, and again, after `close`, when the type's own options change. */
  open(reporter: Reporter<Options>): ReportTransport;
}

export function defineReporter<Options>(type: ReporterType<Options>): ReporterType<Options> {
  return type;
}

/** Hears of a build, by its id, inside the transaction that records the event. */
export interface BuildListener {
  onStarted(build: number): void;
  onCheckedOut(build: number): void;
  onFinished(build: number): void;
}
