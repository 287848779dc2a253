import { isPlainPath } from '../text/plain-path.ts';

export const PATH_HELP = 'expected a path inside the working folder, such as node_modules, and outside .git';

/**
 * Normalises a path of `cache` or `keep`. Gives undefined for one that lies outside the working folder, or in `.git`.
 */
export function cachePathOf(written: string): string | undefined {
  const [, negation = '', path = ''] = /^(!?)(?:\.\/)?(.*?)\/?$/s.exec(written) ?? [];
  return isPlainPath(path) && !/^(~|\.git)(\/|$)/i.test(path) ? negation + path : undefined;
}
