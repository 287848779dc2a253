import type { Container } from './containers.ts';
import type { Exchange } from './exchange.ts';
import type { FileSearch } from './file-search.ts';

/** Part of a shell string. A `value` reaches the shell through the environment, so it is never syntax. */
export type ShellPart = string | { value: string };

/** Text, or the value that a variable has in the worker's own environment. */
export type SettingPart = string | { variable: string };

/** A variable's value. `null` removes it, and `items` are joined by the worker's path delimiter. */
export type Setting = string | null | { items: SettingPart[][] };

export interface CommandSpec {
  /** A `strict` script ends at its first failing command. */
  command: { argv: string[] } | { shell: ShellPart[]; strict?: boolean };
  /** Created if it is missing. */
  workdir: string;
  /** With `run`, the command starts this container, which ends with it. With `exec`, it joins one that is running. */
  container?: Container & { action: 'run' | 'exec' };
  /** Laid over the worker's own environment, or the container's. */
  env: Record<string, Setting>;
  /** Variables of the worker's own that the command must not see. */
  withheld?: string[];
  /** Values to mask. They must never reach the worker's disk, so a spec is never stored. */
  secrets?: string[];
  logEnviron?: boolean;
  usePty?: boolean;
  discard?: ('stdout' | 'stderr')[];
  /** Files to follow while the command runs, from `workdir`. Each has a track, in this order. */
  logfiles?: string[];
  /** The most output that is kept, of the command itself and of each logfile. */
  maxLogBytes?: number;
  /** A file to read as stdin, which is otherwise closed. */
  stdinFile?: string;
  /** Text for stdin in place of a file, such as a password, which then touches no disk. Not with `usePty`. */
  stdinText?: string;
  /** How long the command may go without output. */
  timeoutMs?: number;
  maxTimeMs?: number;
  /** Files to send when the command has ended, from `workdir`. */
  collect?: FileSearch;
  exchange?: Exchange;
}

/** Makes a command wait for another, so that a worker gets through a build's steps with no master. */
export interface RunAheadRule {
  /** The id of the command before it. */
  after: string;
  /** Which ends of that command halt the build. An exit code that is listed overrides `onFailure`. */
  halt: { onFailure: boolean; byCode: Record<number, boolean> };
  /** Whether this command runs after a halt too. */
  alwaysRun: boolean;
}

export type CommandEnd =
  | { kind: 'exited'; code: number; at: number }
  | { kind: 'killed'; signal: string; at: number }
  /** Ended by the agent: for silence, for running too long, or on request. */
  | { kind: 'timeout' | 'maxTime' | 'stopped'; at: number }
  | { kind: 'unstartable'; reason: string; at: number }
  /** It failed, or could not be run, for want of space on the disk that holds `folder`. */
  | { kind: 'diskFull'; folder: string; at: number }
  /** It was waiting for another command, and never started. */
  | { kind: 'skipped' }
  /** It may have started, but the agent that ran it is gone. */
  | { kind: 'lost' };

export interface WorkerFacts {
  /** Changes when the worker can no longer tell which commands it has started. */
  epoch: string;
  /** As Node names it: `linux`, `darwin`, `win32`. */
  os: string;
  arch: string;
  hostname: string;
  cpus: number;
  nodeVersion: string;
  /** Absolute. */
  baseDir: string;
  /** The PATH that commands inherit. */
  searchPath?: string;
  /** Runs the agent's own program, as for a task. An older agent does not give it. */
  agentCommand?: string[];
}
