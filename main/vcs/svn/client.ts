import type { ClientFolder } from '../adapted/client-folder.ts';

interface Access {
  readonly svnbin: string;
  readonly username?: string;
}

export type Svn = (dir: ClientFolder, ...args: string[]) => Promise<string>;

export function svnClient({ svnbin, username }: Access): Svn {
  return async (dir, ...args) => {
    const password = await dir.password();
    const login = [
      ...(username === undefined ? [] : ['--username', username]),
      ...(password === undefined ? [] : ['--password-from-stdin', '--no-auth-cache']),
    ];
    return dir.run([svnbin, ...args, '--non-interactive', ...login], { input: password && `${password}\n` });
  };
}
