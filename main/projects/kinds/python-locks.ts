// Whether a project's files fix all that an install makes, so that they can be the key of a cache.
import type { ProjectFiles } from './kind.ts';

/** A package that is installed from the repository's own files. uv lists the project itself as ".". */
const LOCAL_PACKAGE = {
  'uv.lock': /^source = \{ (directory|editable|path|virtual) = "(?!\.")/m,
  'poetry.lock': /^type = "(directory|file)"/m,
};
const PINNED = /^[\w.-]+(\[[\w., -]*\])? *===? *[\w.!+-]+( |;|\\|$)/;

export async function locksOnlyDownloads(
  files: ProjectFiles,
  lock: keyof typeof LOCAL_PACKAGE,
): Promise<boolean> {
  const text = await files.read(lock);
  return text !== '' && !LOCAL_PACKAGE[lock].test(text);
}

/** A range would stay at the release that the first build got, and an included file would be missing from the key. */
export async function pinsEveryVersion(files: ProjectFiles, paths: readonly string[]): Promise<boolean> {
  for (const path of paths) {
    const lines = (await files.read(path)).split('\n').map((line) => line.trim());
    const requirements = lines.filter((line) => !/^(#|--hash|$)/.test(line));
    if (requirements.length === 0 || !requirements.every((line) => PINNED.test(line))) return false;
  }
  return true;
}
