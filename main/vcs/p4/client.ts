import { UserError } from '../../errors/user-error.ts';
import { linesOf, type ClientFolder } from '../adapted/client-folder.ts';

interface Access {
  readonly p4bin: string;
  readonly p4port?: string;
  readonly p4user?: string;
}

/** One object of tagged output. Lists are fields with numbered names. */
export type Tagged = Readonly<Partial<Record<string, string>>>;

export type P4 = (args: string[], input?: string) => Promise<Tagged[]>;

/** The least severity of an error. Below it, a message is a remark such as "no such file(s)". */
const FAILURE = 3;

/** Logs in, if there is a password. */
export async function connect(dir: ClientFolder, { p4bin, p4port, p4user }: Access): Promise<P4> {
  const flags = [
    ...(p4port === undefined ? [] : ['-p', p4port]),
    ...(p4user === undefined ? [] : ['-u', p4user]),
  ];
  const password = await dir.password();
  if (password !== undefined) await dir.run([p4bin, ...flags, 'login'], { input: `${password}\n` });

  return async (args, input) => {
    const output = await dir
      .run([p4bin, ...flags, '-ztag', '-Mj', ...args], { input })
      .catch((error: unknown) => {
        // The server's errors come as objects too.
        if (error instanceof UserError && error.message.includes('"severity":')) return error.message;
        throw error;
      });
    const objects = linesOf(output)
      .filter((line) => line.startsWith('{'))
      .map((line) => JSON.parse(line) as Tagged);
    const failures = objects.filter(({ severity }) => Number(severity) >= FAILURE);
    if (failures.length > 0)
      throw new UserError('failed', failures.map(({ data = '' }) => data.trim()).join('\n'));
    return objects.filter(({ severity }) => severity === undefined);
  };
}

/** The number of the last changelist that touched these files. */
export async function lastChange(p4: P4, files: string): Promise<string | undefined> {
  return (await p4(['changes', '-s', 'submitted', '-m', '1', files]))[0]?.change;
}

/** In a depot's paths, these four characters are written as in a URL. */
export function escapePath(path: string): string {
  return path.replace(/[%@#*]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function unescapePath(path: string): string {
  return path.replace(/%(25|40|23|2A)/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
