import type { z } from 'zod';
import type { CommandSpec, Setting } from '../../agent/protocol/commands.ts';
import type { Environment, Properties, PropertyValue, StepFlags } from '../model/farm.ts';
import type { Diagnostic, TestResult } from '../model/findings.ts';
import type { Result } from '../model/result.ts';
import type { Checkable } from './check.ts';
import type { BuildArtifacts, WorkerFiles } from './transfer.ts';

/**
 * A command to run. Its text is taken literally, so fill placeholders first, with `fill`, `fillCommand` and
 * `fillEnv`.
 */
export interface Command {
  readonly command: string | readonly string[] | CommandSpec['command'];
  /** Relative to the builder's folder on the worker. `build` by default. */
  readonly workdir?: string;
  /** Laid over the builder's. PYTHONPATH is put before what is there, and `null` removes a variable. */
  readonly env?: Readonly<Record<string, Setting>>;
  /** Runs it on the master's machine, where paths start at the farm's home and the builder's `env` does not apply. */
  readonly onMaster?: boolean;
  /** Relative to the builder's folder. */
  readonly stdinFile?: string;
  /** Text for stdin in place of `stdinFile`. It is written to no log or file, so it may be a password. */
  readonly stdinText?: string;
  /** Seconds of silence after which the command is ended. 20 minutes by default; 0 for no limit. */
  readonly timeout?: number;
  /** Seconds in all after which it is ended. */
  readonly maxTime?: number;
  /** Globs, relative to `workdir`, for the outcome's `files`. One that begins with `!` leaves files out. */
  readonly collect?: readonly string[];
  /** True takes the files that the command left untouched as fresh too. */
  readonly collectsUntouched?: boolean;
  /** Files to follow while it runs, relative to `workdir`, by the name of the log that each becomes. */
  readonly logfiles?: Readonly<Record<string, string>>;
  /** False discards the stream on the worker. */
  readonly wantStdout?: boolean;
  readonly wantStderr?: boolean;
  /** Gives it a terminal, which merges stderr into stdout. */
  readonly usePty?: boolean;
  /** Lists its environment in the log. */
  readonly logEnviron?: boolean;
  /** In bytes, for its output and for each logfile. The farm's by default. */
  readonly maxLogSize?: number;
  /** Results for exit codes. Of the others, 0 is success and the rest are failure. */
  readonly decodeRC?: Readonly<Record<string, Result>>;
  /** The step's text while it runs. */
  readonly description?: string;
  /** The first words of the outcome's text. */
  readonly descriptionDone?: string;
}

export interface CollectedFile {
  /** Relative to the command's `workdir`, with `/`. */
  readonly path: string;
  /** Only a fresh file, which the command wrote, has content. A command has room for 50,000 and 256 MiB. */
  readonly state: 'fresh' | 'stale' | 'too large';
  /** Reads the file's content. It may be called any number of times, until the step ends. */
  read(): AsyncIterable<Buffer>;
}

export interface StepOutcome {
  readonly result: Result;
  readonly text?: string;
  /** Says that more tests may have run, or failed, than were added. A mute then does not let the step pass. */
  readonly incomplete?: boolean;
}

export interface CommandOutcome extends StepOutcome {
  /** `descriptionDone`, and how the command ended unless that was a success. */
  readonly text: string;
  /** Null if the command did not start, or was killed. */
  readonly exitCode: number | null;
  /** What `collect` matched when the command ended. */
  readonly files: readonly CollectedFile[];
}

export interface CapturedOutcome extends CommandOutcome {
  readonly stdout: string;
  readonly stderr: string;
}

export interface Line {
  /** Without its line end or escape sequences. Of a line that redraws itself, the last frame. */
  readonly text: string;
  readonly stream: 'stdout' | 'stderr';
  /** Where it begins in the log, for a test result or a diagnostic to point at. */
  readonly row: number;
  /** Whether the observer's `pattern` matches it. Undefined where there is no pattern. */
  readonly isMatch?: boolean;
}

export interface ObserveOptions {
  /** `stdio` by default. */
  readonly log?: string;
  /** In bytes, 64 KiB by default. The rest of a longer line is dropped. */
  readonly maxLength?: number;
  /** Is tried on each line, for its `isMatch`. If that takes too long the step ends, and names the pattern. */
  readonly pattern?: RegExp;
}

/** What a step knows before it has done anything. */
export interface StepScope<Options> {
  readonly name: string;
  readonly options: Options;
  readonly properties: Readonly<Properties>;
  /** The files that the build's changes touched, each once. */
  readonly changedFiles: readonly string[];
  fill(template: string): string;
  /** Fills in a command's placeholders. In a shell string, the shell never takes the values for syntax. */
  fillCommand(command: string | readonly string[]): CommandSpec['command'];
  /** `${NAME}` in the author's text, but not in a value, stands for the worker's own variable. */
  fillEnv(env: Environment): Record<string, Setting>;
}

export interface CheckoutRequest {
  /** The repository's name. It may be left out when the farm has only one repository. */
  readonly repository?: string;
  /** Used when the build names no branch. */
  readonly branch?: string;
  readonly mode: 'update' | 'copy' | 'clobber' | 'export';
  readonly workdir: string;
  /** Takes the branch's tip, whatever the build was asked for. */
  readonly alwaysUseLatest?: boolean;
  readonly submodules?: boolean;
  /** Whether the master or the worker fetches from a git origin. The default is the master. */
  readonly fetch?: 'master' | 'worker';
  readonly timeout?: number;
  readonly maxTime?: number;
}

export interface TriggerRequest {
  readonly schedulers: readonly string[];
  readonly properties: Properties;
  /** Whether the children build the revisions that this build checked out, rather than those it was asked for. */
  readonly updateSourceStamp: boolean;
  readonly waitForFinish: boolean;
}

/**
 * A running step. After a restart of the master its function is called again, and each effect that it
 * already had is answered from the store. So it must ask for the same effects in the same order, and
 * put whatever else may differ (the time, a random number, a web request) inside `once`.
 */
export interface Step<Options = unknown> extends StepScope<Options> {
  readonly worker: WorkerFiles;
  readonly artifacts: BuildArtifacts;
  /** Aborted when the build is stopped, or the master shuts down. */
  readonly signal: AbortSignal;
  /** Runs a command, with its output in the step's log. */
  run(command: Command): Promise<CommandOutcome>;
  /** Runs a command, and gives its output, up to 16 MiB, which is logged only with `log`. */
  capture(command: Command, options?: { log?: boolean }): Promise<CapturedOutcome>;
  /** The value of one of the farm's secrets, which is masked for the rest of the build. */
  secret(name: string): Promise<string>;
  /** Calls a plugin's function. A replay calls it again. */
  call(name: string, ...args: unknown[]): unknown;
  /** Adds a header line to the log. */
  note(text: string): void;
  /** Calls `compute` once and stores its result, which must be JSON. A replay gets the stored result. */
  once<Value>(label: string, compute: () => Value | Promise<Value>): Promise<Value>;
  setProperty(name: string, value: PropertyValue): void;
  /** Says what the step is doing. */
  setText(text: string): void;
  /** Hears each line that later commands write to a log. After a restart it hears them all again. */
  observe(listener: (line: Line) => void, options?: ObserveOptions): void;
  /** The output in one of the step's logs, up to 16 MiB. */
  readLog(name?: string): Promise<string>;
  addLog(name: string, text: string): void;
  /** A page that is shown in a sandbox, where no script runs. */
  addHtml(name: string, html: string): void;
  /** Takes an http or https URL. */
  addLink(name: string, url: string): void;
  /** A failed test fails the step. The counts lead the step's text. */
  addTest(test: TestResult): void;
  /** Counts tests that the runner did not name. Call it last: each test that was not added as failed then counts as passed. */
  countTests(counts: { readonly passed: number; readonly skipped: number }): void;
  addDiagnostic(diagnostic: Diagnostic): void;
  /**
   * Merges lcov, Cobertura, JaCoCo or Go reports, which a command in `workdir` collected, into the build's coverage.
   * Gives a sentence for each that was left out.
   */
  addCoverage(reports: readonly CollectedFile[], workdir?: string): Promise<string[]>;
  /** How far it has come, in any unit. Compared with earlier builds, that refines the ETA. */
  setProgress(metric: string, value: number): void;
  /** Puts the build's source on the worker, and gives its revision. */
  checkout(request: CheckoutRequest): Promise<string>;
  /** Gives each scheduler's result, or null where it does not wait. */
  trigger(request: TriggerRequest): Promise<{ scheduler: string; result: Result | null }[]>;
}

export interface StepType<Options = unknown> extends Checkable<Options> {
  readonly options: z.ZodType<Options>;
  readonly defaults?: Partial<StepFlags>;
  /** For a step that calls `checkout`: the repository of each call. Its builder can then be tried and bisected. */
  checksOut?(options: Options): readonly Pick<CheckoutRequest, 'repository' | 'branch'>[];
  /** For a step that calls `trigger`: the schedulers, so that the side effects of their builders are seen. */
  triggers?(options: Options): readonly string[];
  /** The schedulers whose builds the step triggers and waits for, so that `checkconfig` can see a deadlock. */
  awaits?(options: Options): readonly string[];
  /** Whether the step changes something beyond its own build, so that a bisection must skip the step. */
  actsOutside?(options: Options): boolean;
  /** Whether it takes files other than those of its commit and of its `needs`, so that `inputs` must not skip it. */
  readsOutside?(options: Options): boolean;
  /**
   * Gives the command of a step that is one command. It must be pure. Without `run`, the exit status gives the
   * result.
   */
  plan?(step: StepScope<Options>): Command;
  /**
   * For a step with both `plan` and `run`, this lets a worker start the planned command with no master.
   * `run` must then begin by running it, set only properties that `sets` matches, and fail only if the command
   * does, unless `failsByOutput`.
   */
  readonly runAhead?: { readonly sets?: readonly string[]; readonly failsByOutput?: boolean };
  run?(step: Step<Options>): Promise<StepOutcome>;
}

export function defineStep<Options>(type: StepType<Options>): StepType<Options> {
  return type;
}
