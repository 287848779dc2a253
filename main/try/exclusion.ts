import type { DraftFile } from '../model/views/starting/try.ts';

/**
 * Why these files cannot be left out, if that is so. Where a file has become a folder, or the reverse, putting the old
 * one back would drop the new one from the try.
 */
export function whyNotExcludable(
  files: readonly Pick<DraftFile, 'path' | 'status'>[],
  excluded: ReadonlySet<string>,
): string | undefined {
  const restored = files.flatMap(({ path, status }) =>
    status === 'deleted' && excluded.has(path) ? path : [],
  );
  if (restored.length === 0) return undefined;
  const added = files.flatMap(({ path, status }) => (status === 'deleted' || excluded.has(path) ? [] : path));
  const [inNewFolder, oldFile] = findNested(added, restored) ?? [];
  if (oldFile)
    return `The file ${oldFile} has become a folder, so ${inNewFolder} cannot be tried without its deletion. Include both, or neither.`;
  const [inOldFolder, newFile] = findNested(restored, added) ?? [];
  return (
    newFile &&
    `The folder ${newFile} has become a file, which cannot be tried without the deletion of ${inOldFolder}. Include both, or neither.`
  );
}

/** One of `inner`, and the one of `outer` that it lies in. */
function findNested(inner: readonly string[], outer: readonly string[]): [string, string] | undefined {
  const folders = new Set(outer);
  for (const path of inner) {
    for (let slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1))
      if (folders.has(path.slice(0, slash))) return [path, path.slice(0, slash)];
  }
  return undefined;
}
