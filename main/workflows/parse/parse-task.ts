import { BackgroundTask } from '../../concurrency/background-task.ts';
import type { ParsedWorkflow } from './github-parser.ts';

/** Even a short file is parsed in the background, since loading the parser would block the master's thread. */
export const parseWorkflowTask = new BackgroundTask(
  'parseWorkflow',
  async (file: string, text: string) => (await import('./github-parser.ts')).parseWorkflowText(file, text),
  () => false,
);

/** Recent results, keyed by path and text. Most commits change no workflow, so this saves starting a thread. */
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
