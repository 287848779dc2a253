import { isPlainPath } from '../text/plain-path.ts';

/** The name of the builder of every `headrace run`. No entry of `farm.yaml` can have this name. */
export const RUN_BUILDER = '(run)';

/** The steps of a run, by name. No builder of `farm.yaml` can name their types. */
export const RUN_STEP_TYPES = { copy: 'run:copy', command: 'run:command', get: 'run:get' } as const;

/** The property that holds the exit status of a run's command, as a shell would give it. */
export const EXIT_STATUS = 'exit_status';

/** How long a working folder's copies are kept after its last run, on the master and on each worker. */
export const COPY_LIFETIME_MS = 14 * 24 * 3600_000;

export const MAX_RUN_FILES = 200_000;
export const MAX_RUN_BYTES = 4 * 1024 ** 3;

/** A command to run in a copy of a working folder. `main/contract/starting/runs.ts` describes each field. */
export interface Run {
  readonly command: readonly string[];
  readonly folder: string;
  readonly tree: string;
  readonly workdir: string;
  readonly get: readonly string[];
  readonly clean: boolean;
  readonly colour: boolean;
  readonly terminal?: { readonly columns: number; readonly rows: number };
}

/** A run's command, as a step takes it. */
export function commandOf({ command }: Run): string | readonly string[] {
  return command.length === 1 ? command.join('') : command;
}

/** Whether a path names the working folder's top, or a folder inside it. */
export function isInnerFolder(path: string): boolean {
  return path === '' || isPlainPath(path);
}

/** Whether a glob, or one that leaves files out, stays inside the folder where it starts. */
export function isInnerGlob(glob: string): boolean {
  return isPlainPath(glob.replace(/^!?(\.\/)?|\/$/g, ''));
}
