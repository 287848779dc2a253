import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { ParsedWorkflow } from './github-parser.ts';

/** Loading the parser and its schema alone would hold the master's thread, so no text counts as small. */
export const parseWorkflowTask = new BackgroundTask(
  'parseWorkflow',
  async (file: string, text: string) => (await import('./github-parser.ts')).parseWorkflowText(file, text),
  () => false,
);

/** Most commits change no workflow, and need no thread. */
const recent = new Map<string, ParsedWorkflow>();
const MAX_RECENT_LENGTH = 1024 * 1024;

export async function parseWorkflowFile(file: string, text: string): Promise<ParsedWorkflow> {
  const key = `${file}\0${text}`;
  const parsed = recent.get(key) ?? (await parseWorkflowTask.run(file, text));
  recent.delete(key);
  recent.set(key, parsed);
  let length = 0;
  for (const each of [...recent.keys()].reverse()) {
    length += each.length;
    if (length > MAX_RECENT_LENGTH) recent.delete(each);
  }
  return parsed;
}
