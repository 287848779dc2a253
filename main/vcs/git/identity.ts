import { homedir } from 'node:os';
import { Git } from './run-git.ts';

/** The name and the address with which this machine's user commits. None if git is missing or has no such setting. */
export async function gitIdentity(): Promise<string[]> {
  const args = ['config', '--global', '--includes', '--get-regexp', '^user\\.(name|email)$'];
  const settings = await new Git(homedir()).run(args).catch(() => '');
  return settings.split('\n').flatMap((line) => /^\S+ (.+)/.exec(line)?.[1] ?? []);
}
