import type { TestResult } from '../../model/findings.ts';

/** Only this many words at the end of a name are used, since every consecutive range of them is looked up. */
const MAX_WORDS = 32;

/**
 * Finds which of a batch's files a test belongs to. Runners name it by a path, which may be absolute, by a Python
 * module with a class after it, or by a Go package.
 */
export function fileFinder(
  files: readonly string[],
): (test: Pick<TestResult, 'file' | 'suite'>) => string | undefined {
  const byWords = new Map([
    ...files.map((file) => [wordsOf(file.replace(/\.\w+$/, '')).join('/'), file] as const),
    ...files.map((file) => [wordsOf(file).join('/'), file] as const),
  ]);
  function find(name: string): string | undefined {
    const words = wordsOf(name).slice(-MAX_WORDS);
    for (let length = words.length; length > 0; length--) {
      for (let start = words.length - length; start >= 0; start--) {
        const file = byWords.get(words.slice(start, start + length).join('/'));
        if (file !== undefined) return file;
      }
    }
    return undefined;
  }

  // The last answer is cached, since the tests of one file are reported one after another.
  let last: { name: string; file: string | undefined } | undefined;
  return ({ file, suite }) => {
    const name = file ?? suite;
    if (last?.name !== name) last = { name, file: find(name) };
    return last.file;
  };
}

function wordsOf(name: string): string[] {
  return name.split(/[\\/.:]/).filter(Boolean);
}
