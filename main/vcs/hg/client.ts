import type { ClientFolder } from '../adapted/client-folder.ts';

export type Hg = (dir: ClientFolder, args: string[], tolerate?: number) => Promise<string>;

export function hgClient(username?: string): Hg {
  const user = username === undefined ? [] : ['prefix=*', 'schemes=http https', `username=${username}`];
  return async (dir, args, tolerate) => {
    const password = await dir.password();
    // hg then reads the password from stdin, if a server asks for one.
    const prompts = password === undefined ? ['ui.interactive=no'] : ['ui.interactive=yes', 'ui.nontty=yes'];
    const settings = [...prompts, ...user.map((setting) => `auth.headrace.${setting}`)];
    return dir.run(['hg', ...args, ...settings.map((setting) => `--config=${setting}`)], {
      env: { HGPLAIN: '1', HGENCODING: 'utf-8' },
      input: password && `${password}\n`,
      tolerate,
    });
  };
}
