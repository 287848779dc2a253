import { isPlainPath } from '../text/plain-path.ts';

export const PATH_HELP = 'expected a path inside the working folder, such as node_modules, and outside .git';

/** A path of `cache` or `keep` in its plain form. Undefined if it may not be replaced by what another build left. */
export function cachePathOf(written: string): string | undefined {
  const [, negation = '', path = ''] = /^(!?)(?:\.\/)?(.*?)\/?$/s.exec(written) ?? [];
  return isPlainPath(path) && !/^(~|\.git)(\/|$)/i.test(path) ? negation + path : undefined;
}
