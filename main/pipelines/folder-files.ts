import { lstat, readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type CommitFile, WORKFLOW_FILES, WORKFLOWS_FOLDER } from '../model/pipeline.ts';
import { matcher } from '../patterns/globs.ts';

/** A file of a working folder, to be read as that of a commit would be. Undefined if there is none. */
export async function fileInFolder(root: string, path: string): Promise<CommitFile | undefined> {
  const file = join(root, path);
  const stats = await lstat(file).catch(() => undefined);
  if (!stats?.isFile() && !stats?.isSymbolicLink()) return undefined;
  return { path, size: stats.size, isLink: stats.isSymbolicLink(), read: () => readFile(file) };
}

export async function workflowsInFolder(root: string): Promise<CommitFile[]> {
  const names = await readdir(join(root, WORKFLOWS_FOLDER)).catch((): string[] => []);
  const isWorkflow = matcher(WORKFLOW_FILES);
  const paths = names.map((name) => `${WORKFLOWS_FOLDER}/${name}`).filter((path) => isWorkflow(path));
  const files = await Promise.all(paths.sort().map((path) => fileInFolder(root, path)));
  return files.filter((file) => file !== undefined);
}
