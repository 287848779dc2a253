import { LineCounter } from 'yaml';
import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { Issue } from '../reading/reader.ts';
import { parseYaml } from './parse-yaml.ts';
import { contentOf, dropHugeTree, sourceOf } from './source-cache.ts';

/** A text up to this length, about 700 lines, is parsed in some 20 ms and needs no background thread. */
const SMALL_LENGTH = 24 * 1024;

/** Whether parsing the text so many times is quick. Aliases can make a short text stand for a great deal. */
export function isSmallYaml(text: string, times = 1): boolean {
  const most = SMALL_LENGTH / times;
  return text.length <= most && (!text.includes('&') || parseYaml(text, new LineCounter()).values <= most);
}

export const readYamlTask = new BackgroundTask(
  'readYaml',
  (file: string, text: string) => {
    const { value, syntaxErrors, isReadable } = contentOf(text);
    dropHugeTree();
    return { value, isReadable, syntaxErrors: syntaxErrors.map((error) => ({ ...error, file })) };
  },
  (_file, text) => isSmallYaml(text),
);

/** Finds the line and the column of each issue. */
export const locateTask = new BackgroundTask(
  'locate',
  (file: string, text: string, issues: readonly Issue[]) => {
    const source = sourceOf(text);
    return issues.map(({ path, part = 'value', message }) => ({
      ...source.errorAt(path, part, message),
      file,
    }));
  },
  (_file, text, issues) => issues.length <= 100 && isSmallYaml(text),
);
