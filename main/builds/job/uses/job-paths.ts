import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { UserError } from '../../../errors/user-error.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import type { Destination, Origin } from '../../files/ends.ts';
import { workerEnd } from '../../files/worker-end.ts';
import type { JobRun } from '../job-run.ts';

const ABSOLUTE = /^(\/|[a-z]:\/)/i;

function builderFolder({ paths }: JobRun): string {
  return paths.builder.replaceAll('\\', '/');
}

/**
 * Makes a path from a workflow relative to the builder's folder. A path outside that folder stays absolute, or
 * keeps its `~`.
 */
export function fromBuilderFolder(run: JobRun, written: string): string {
  const path = written.replaceAll('\\', '/');
  if (/^~(\/|$)/.test(path)) return path;
  const absolute = ABSOLUTE.test(path)
    ? posix.normalize(path)
    : posix.join(builderFolder(run), 'build', path);
  const prefix = `${builderFolder(run)}/`;
  return (absolute.startsWith(prefix) ? absolute.slice(prefix.length) : absolute).replace(/(?<=.)\/$/, '');
}

/** `path` must be a result of `fromBuilderFolder`. */
export function isInBuilderFolder(path: string): boolean {
  return !ABSOLUTE.test(path) && !/^(~|$)/.test(path);
}

/**
 * Like `fromBuilderFolder`, but throws for a path that the agent cannot reach: it does not expand `~`, and cannot
 * see a container's own files.
 */
export function reachablePath(run: JobRun, written: string): string {
  const path = fromBuilderFolder(run, written);
  if (path.startsWith('~') || (run.context.environment.container && !isInBuilderFolder(path)))
    throw new UserError('failed', `${written} lies outside the job's folders. Use a path in the workspace.`);
  return path;
}

export function absolutePath(run: JobRun, path: string): string {
  return ABSOLUTE.test(path) ? path : posix.join(builderFolder(run), path);
}

/** The files of the job's worker, where paths start at the builder's folder. */
export function workerFiles({ context, step }: JobRun): Origin & Destination {
  return workerEnd(context, context.worker, step.signal, '.');
}

/** Call this inside `step.once`, so that a replay gets the same answer. */
export async function isFolderOnWorker(run: JobRun, path: string): Promise<boolean> {
  // A folder is listed itself only if it is empty, and otherwise by what it holds.
  for await (const entry of workerFiles(run).list({ root: path, wanted: '^', depth: 0 }))
    return entry.path !== '' || entry.kind === 'folder';
  return false;
}

/**
 * The text of a small file on the worker, or null if there is none. Call this inside `step.once`, so that a replay
 * gets the same text.
 */
export async function readWorkerFile(run: JobRun, path: string, maxBytes: number): Promise<string | null> {
  const files = workerFiles(run);
  for await (const entry of files.list({ root: path, wanted: '^$', depth: 0 })) {
    if (entry.kind !== 'file') break;
    if (entry.size > maxBytes)
      throw new UserError('failed', `${path} is larger than the limit of ${sizeInWords(maxBytes)}.`);
    return (await buffer(files.read(path, entry))).toString();
  }
  return null;
}
