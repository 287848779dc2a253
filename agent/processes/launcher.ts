import type { CommandEnd, CommandSpec } from '../protocol/commands.ts';

export interface Launch extends Pick<
  CommandSpec,
  'command' | 'container' | 'secrets' | 'usePty' | 'stdinText'
> {
  /** The command's whole environment, as `Launcher.environment` gives it. */
  env: Record<string, string>;
  /** Absolute, as is `stdinFile`. */
  cwd: string;
  stdinFile: string | undefined;
  /** Lets the command's processes be found wherever they go, even by a later daemon. */
  mark: string;
  onOutput: (stream: 'stdout' | 'stderr', bytes: Buffer) => void;
}

export interface Running {
  /** The end of the command's first process. */
  exited: Promise<CommandEnd>;
  /** Ends the command's processes. Gives the id of its first process if the agent may not end that one. */
  endTree(): Promise<number | undefined>;
  /** After the exit: ends what the command left in the background, and delivers the last output. */
  finish(): Promise<void>;
  /** In place of `finish`: delivers the last output, and gives what still runs. Its further output is dropped. */
  detach(): Promise<Background | undefined>;
}

/** The processes that a command has left running. */
export interface Background {
  readonly ended: Promise<void>;
  /** Resolves after `ended`. */
  kill(): Promise<void>;
}

/** How a platform starts and ends processes. */
export interface Launcher {
  /** The variables that a command gets. */
  environment(spec: CommandSpec, cwd: string): Record<string, string>;
  /** Rejects with an explanation if the command cannot start. */
  launch(launch: Launch): Promise<Running>;
  /** Ends the processes that a dead daemon started with this mark. */
  endOrphans(mark: string): Promise<void>;
}
