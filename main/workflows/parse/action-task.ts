import { BackgroundTask } from '../../concurrency/background-task.ts';
import { UserError } from '../../errors/user-error.ts';
import type { ActionManifest } from '../actions/manifest.ts';

/** Even a short file is parsed in the background, since loading the parser would block the master's thread. */
export const parseActionTask = new BackgroundTask(
  'parseAction',
  async (text: string) => (await import('./github-parser.ts')).parseActionText(text),
  () => false,
);

/** Recent manifests, keyed by their text. Most jobs use the same actions, so this saves starting a thread. */
const recent = new Map<string, ActionManifest>();
const MAX_RECENT = 64;

/** Reads an `action.yml`. `label` names it in an error. */
export async function parseManifest(label: string, text: string): Promise<ActionManifest> {
  const parsed = recent.get(text) ?? (await parseActionTask.run(text));
  if ('error' in parsed) throw new UserError('failed', `${label} is not valid: ${parsed.error}`);
  recent.delete(text);
  recent.set(text, parsed);
  for (const oldest of [...recent.keys()].slice(0, -MAX_RECENT)) recent.delete(oldest);
  return parsed;
}
