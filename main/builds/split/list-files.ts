import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import type { SplitOptions } from '../../model/farm.ts';
import { matcher, toFileSearch } from '../../patterns/globs.ts';
import type { Origin } from '../files/ends.ts';
import { ANY_DEPTH } from '../files/selection.ts';
import { MAX_FILES } from './timings.ts';

/** The most files to look at. Unlike `MAX_FILES`, it counts excluded files, and every file of a folder. */
const MAX_SEEN = 1_000_000;

/** What a split step hands out, as the arguments that its command gets. */
export async function listFiles(
  worker: Origin,
  globs: readonly string[],
  by: SplitOptions['by'],
): Promise<string[]> {
  const isKept = matcher(globs.filter((glob) => glob.startsWith('!')));
  const found = new Set<string>();
  let seen = 0;
  for (const { base, pattern, depth, skip } of toFileSearch(globs).include) {
    const query = { root: base, wanted: pattern, depth: depth ?? ANY_DEPTH, glob: globs.join(', '), skip };
    for await (const { path, kind } of worker.list(query)) {
      if (++seen > MAX_SEEN) throw tooMany(MAX_SEEN);
      const file = posix.join(base, path);
      // The agent of an earlier release ignores `skip`, so it is applied here too.
      const isSkipped = path.split('/').some((name) => skip.includes(name));
      if (kind !== 'file' || isSkipped || !isKept(file.replace(/^(\.\.\/|\/)+/, ''))) continue;
      found.add(argumentFor(file, by));
      if (found.size > MAX_FILES) throw tooMany(MAX_FILES);
    }
  }
  if (found.size === 0)
    throw new UserError(
      'failed',
      `No file matches ${globs.join(', ')} ${worker.where}. Check "split.files".`,
    );
  return [...found];
}

/** Without "./" a runner would take a name for an option, and Go would take a folder for an import path. */
function argumentFor(file: string, by: SplitOptions['by']): string {
  const path = by === 'file' ? file : posix.dirname(file);
  const isAmbiguous = by === 'file' ? /^[-@]/.test(path) : !/^(\.\.?(\/|$)|\/|\w:)/.test(path);
  return isAmbiguous ? `./${path}` : path;
}

function tooMany(limit: number): UserError {
  return new UserError(
    'failed',
    `"split.files" matches more than the limit of ${limit.toLocaleString('en')}. Narrow it, or split "by: folder".`,
  );
}
