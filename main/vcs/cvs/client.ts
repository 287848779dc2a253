import { randomUUID } from 'node:crypto';
import { isAbsolute } from 'node:path';
import type { RunOptions, ClientFolder } from '../adapted/client-folder.ts';
import { dateOf } from './time.ts';

export const TRUNK = 'HEAD';

interface Access {
  readonly cvsroot: string;
  readonly globalOptions?: readonly string[];
}

export type Cvs = (dir: ClientFolder, args: string[], options?: RunOptions) => Promise<string>;

export function cvsClient({ cvsroot, globalOptions = [] }: Access): Cvs {
  return async (dir, args, options = {}) => {
    const argv = ['cvs', '-f', '-q', ...globalOptions, '-d', cvsroot, ...args];
    const password = await dir.password();
    if (password === undefined) return dir.run(argv, options);

    // A root with a password in it would show in the list of processes. A login's file lasts for one command.
    const name = `.cvspass-${isAbsolute(dir.folder) ? randomUUID() : dir.leaf}`;
    const CVS_PASSFILE = options.above ? name : `../${name}`;
    try {
      // With no terminal, it reads the password from stdin.
      await dir.run(['cvs', '-f', '-Q', '-d', cvsroot, 'login'], {
        above: true,
        env: { CVS_PASSFILE: name },
        input: `${password}\n`,
      });
      return await dir.run(argv, { ...options, env: { CVS_PASSFILE } });
    } finally {
      await dir.remove(`../${name}`);
    }
  };
}

/** CVS has no number for a whole tree, so a revision is a time in seconds since 1970, or else a tag. */
export function selecting(branch: string | null | undefined, revision: string): string[] {
  if (!/^\d+$/.test(revision)) return ['-r', revision];
  return [...(branch && branch !== TRUNK ? ['-r', branch] : []), '-D', dateOf(Number(revision))];
}
