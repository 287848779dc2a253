import { text } from 'node:stream/consumers';
import { UserError } from '../../errors/user-error.ts';
import type { Step } from '../../sdk/step.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import type { TryStore } from './try-store.ts';

const PATHS_PER_COMMAND = 100;

/** Turns a checkout of a try's base into the developer's tree, by sending each file that differs. */
export async function applyTry(step: Step, workdir: string, store: TryStore, id: string): Promise<void> {
  const files = await step.once('list the files of the try', () => store.filesOf(id));
  const odd = files.find(({ path }) => !isPlainPath(path));
  if (odd)
    throw new UserError(
      'invalid',
      `The file ${JSON.stringify(odd.path)} cannot be sent. Leave it out of the try.`,
    );
  step.note(
    [
      'Applying the patch:',
      ...files.map(({ path, kind }) => `  ${path}${kind === 'deleted' ? ' (deleted)' : ''}`),
    ].join('\n'),
  );

  // Deletions go first, since a folder may replace a file. Other files are removed too, since they may be read-only
  // or links.
  const deletedFirst = files.toSorted(
    (one, other) => Number(other.kind === 'deleted') - Number(one.kind === 'deleted'),
  );
  for (const file of deletedFirst) {
    const path = `${workdir}/${file.path}`;
    await step.worker.remove(path);
    if (file.kind !== 'deleted') await step.worker.write(path, () => store.contentOf(file));
  }

  const finish = async (command: string[]): Promise<void> => {
    const { result, stderr, text: how } = await step.capture({ command, workdir });
    // Windows has neither program. There a link stays a file that holds its target, as git would leave it.
    if (result !== 'success') step.note(`${command[0] ?? ''} did not work: ${stderr.trim() || how}`);
  };
  const programs = files.filter(({ kind }) => kind === 'executable').map(({ path }) => `./${path}`);
  for (let at = 0; at < programs.length; at += PATHS_PER_COMMAND)
    await finish(['chmod', '+x', ...programs.slice(at, at + PATHS_PER_COMMAND)]);
  for (const link of files.filter(({ kind }) => kind === 'link')) {
    const target = await step.once('read a link', () => text(store.contentOf(link)));
    await finish(['ln', '-sf', '--', target, link.path]);
  }
}
