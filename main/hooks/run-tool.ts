import { execa } from 'execa';
import { UserError } from '../errors/user-error.ts';

/** Gives what a version control program prints. */
export async function runTool(
  program: string,
  args: string[],
  env: Record<string, string> = {},
): Promise<string> {
  const { failed, code, stdout, stderr, shortMessage } = await execa(program, args, {
    env,
    reject: false,
    stdin: 'ignore',
  });
  if (!failed) return stdout;
  throw new UserError(
    'failed',
    code === 'ENOENT' ? `${program} was not found on the PATH.` : stderr.trim() || (shortMessage ?? ''),
  );
}
