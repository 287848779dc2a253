import { posix } from 'node:path';
import type { TestResult } from '../../../model/findings.ts';

const MAX_MENTIONS = 20;
/** A file and a line, as in "a.js:3", "a.cs:line 3", "a.cc(3)", '"a.py", line 3', "a.t line 3" and "a.dart 3:5". */
const MENTION =
  /(?<![\p{L}\d_./\\@+~$[\]-])([\p{L}\d_./\\@+~$[\]-]{1,500}\.[A-Za-z]\w{0,9})(?::(?:line )?|\(|(?:",)? line | (?=\d+:\d))(\d{1,9})/gu;
const NOT_IN_REPOSITORY = /^(?:[a-z]:)?\/|(?:^|\/)(?:node_modules|site-packages|\.git)\//i;

interface Place {
  readonly file: string;
  readonly line: number | null;
}

/** What a failure says of where it happened. Its paths may start anywhere, or be bare names. */
export interface Mentions {
  readonly suite: string;
  /** The places that the failure mentions, the likeliest first. */
  readonly places: readonly Place[];
}

/** A line in the test's own file comes first, since the others are of helpers or of the code that it tests. */
export function mentionsIn({ suite, message = '', output = '', file = '', line }: TestResult): Mentions {
  const places: Place[] = [];
  for (const [, path = '', number] of `${output}\n${message}`.matchAll(MENTION)) {
    const mentioned = cleaned(path);
    if (mentioned && places.push({ file: mentioned, line: Number(number) }) >= MAX_MENTIONS) break;
  }
  const own = cleaned(file);
  const isOwn = (place: Place): number =>
    Number(own !== undefined && posix.basename(place.file) === posix.basename(own));
  places.sort((a, b) => isOwn(b) - isOwn(a));
  return { suite, places: own ? [...places, { file: own, line: line ?? null }] : places };
}

/**
 * The first place that is in one of the repository's files, which are given by their base names. `workdir` is where the
 * step ran, from the repository's root.
 */
export function findPlace(
  { suite, places }: Mentions,
  files: ReadonlyMap<string, readonly string[]>,
  workdir: string,
): Place | undefined {
  const words = suite.split(/[^\p{L}\d_-]+/u);
  for (const { file, line } of places) {
    const matches =
      files.get(posix.basename(file))?.filter((each) => each === file || each.endsWith(`/${file}`)) ?? [];
    // Go and Java give only a file's name, and its folder is that of the suite's package.
    const score = (path: string): number =>
      (file.includes('/') ? 0 : 4 * foldersNamedBy(words, path)) +
      2 * Number(path === posix.join(workdir, file)) +
      Number(path === file);
    const [best, next] = matches
      .map((path) => ({ path, score: score(path) }))
      .sort((a, b) => b.score - a.score);
    if (best && best.score !== next?.score) return { file: best.path, line };
  }
  return undefined;
}

/** How many of the folders just above a file are among the words. */
function foldersNamedBy(words: readonly string[], path: string): number {
  const folders = path.split('/').slice(0, -1);
  return folders.length - 1 - folders.findLastIndex((folder) => !words.includes(folder));
}

function cleaned(path: string): string | undefined {
  const plain = posix.normalize(path.slice(0, 1024).replaceAll('\\', '/')).replace(/^(?:\.\.\/)+/, '');
  return path === '' || NOT_IN_REPOSITORY.test(plain) ? undefined : plain;
}
