import type { ClientFolder } from '../adapted/client-folder.ts';
import { MAX_HISTORY } from '../adapted/poll-tips.ts';

const MAX_PROMPTS = 20;

export type Bzr = (dir: ClientFolder, ...args: string[]) => Promise<string>;

export function bzrClient(program: string): Bzr {
  return async (dir, ...args) => {
    const password = await dir.password();
    // With no terminal, it reads a password from stdin, and again for each connection that it opens.
    return dir.run([program, '--no-aliases', ...args], {
      input: password && `${password}\n`.repeat(MAX_PROMPTS),
    });
  };
}

/** Revision numbers differ between branches, so a clone and its origin compare ids. Newest first. */
export async function historyOf(run: Bzr, dir: ClientFolder, location: string): Promise<string[]> {
  const log = await run(dir, 'log', '--long', '--show-ids', '--levels=1', `--limit=${MAX_HISTORY}`, location);
  return [...log.matchAll(/^revision-id: (\S+)/gm)].map(([, id = '']) => `revid:${id}`);
}
