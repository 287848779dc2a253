import { posix } from 'node:path';
import { literalPattern } from '../../patterns/literal-pattern.ts';
import type { BuilderDefinition } from '../farm.ts';

const MAX_PATH_LENGTH = 1024;
/** What ends an absolute path on its left. */
const BOUNDARY = /[\s"'`([{<=,;|]/;
const ABSOLUTE = /^(?:file:|[a-z]:)?[\\/]/i;

/** Where a builder's first checkout goes, or its first of one repository, from the worker's `baseDir`. */
export function checkoutFolderOf(
  { builddir, steps }: Pick<BuilderDefinition, 'builddir' | 'steps'>,
  repository: string | null = null,
): string {
  const checkouts = steps.filter(({ checksOut }) => checksOut.length > 0);
  const named = checkouts.find(({ checksOut }) => repository !== null && checksOut.includes(repository));
  const option = (named ?? checkouts[0])?.options.workdir;
  const workdir = typeof option === 'string' ? option : 'build';
  return posix.join(builddir, workdir.replaceAll('\\', '/'), '.');
}

/**
 * Gives a function that turns each of a worker's paths in a text into a path in the repository. A path is known by
 * the checkout's folder in it, since a link may have led the program to another spelling of what comes before.
 * `stepFolder` is where the step ran, in full, and is needed only where that has a space.
 */
export function repositoryPaths(checkout: string, stepFolder = ''): (text: string) => string {
  const folder = new RegExp(
    ['', ...checkout.split('/').map(literalPattern), ''].join(String.raw`[\\/]`),
    'g',
  );
  const [baseDir = ''] = stepFolder.replaceAll('\\', '/').split(`/${checkout}`, 1);
  const hint = checkout.slice(checkout.lastIndexOf('/') + 1);

  /** Where the absolute path begins that `before` ends with. */
  function startIn(before: string): number | undefined {
    let start = before.length - (before.replaceAll('\\', '/').endsWith(baseDir) ? baseDir.length : 0);
    while (start > 0 && !BOUNDARY.test(before.charAt(start - 1))) start -= 1;
    return ABSOLUTE.test(before.slice(start)) ? start : undefined;
  }

  return (text) => {
    if (!text.includes(hint)) return text;
    let result = '';
    let copied = 0;
    let searched = 0;
    for (const { 0: found, index } of text.matchAll(folder)) {
      const from = Math.max(searched, index - MAX_PATH_LENGTH);
      const start = startIn(text.slice(from, index));
      searched = index + found.length;
      if (start === undefined) continue;
      result += text.slice(copied, from + start);
      copied = searched;
    }
    return result + text.slice(copied);
  };
}
