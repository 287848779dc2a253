import { stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { decode } from '../../files/encoding.ts';
import { readLimited } from '../../files/read-limited.ts';
import { type Assignment, type Literal, readAssignments } from './python-assignments.ts';

const MAX_BYTES = 2 ** 20;

/** What `.buildbot/options` sets. Buildbot runs that file as Python; here only its plain lines count. */
export class BuildbotOptions {
  constructor(
    private readonly file = '',
    private readonly assignments: ReadonlyMap<string, Assignment> = new Map(),
  ) {}

  text(name: string): string | undefined {
    return this.read(name, "'text'", (value) =>
      typeof value === 'string' || typeof value === 'number' ? String(value) : undefined,
    );
  }

  flag(name: string): boolean | undefined {
    return this.read(name, 'True', (value) =>
      typeof value === 'boolean' || typeof value === 'number' ? Boolean(value) : undefined,
    );
  }

  /** One string stands for a list of one. */
  list(name: string): string[] | undefined {
    return this.read(name, "['one', 'two']", (value) => {
      const items = Array.isArray(value) ? value : [value];
      return items.every((item) => typeof item === 'string') ? items : undefined;
    });
  }

  /** A line that cannot be read is an error only for the command that needs it. */
  private read<Value>(
    name: string,
    example: string,
    convert: (value: Literal) => Value | undefined,
  ): Value | undefined {
    const assignment = this.assignments.get(name);
    if (!assignment || assignment.value === null) return undefined;
    const value = assignment.value === undefined ? undefined : convert(assignment.value);
    if (value !== undefined) return value;
    throw new UserError(
      'invalid',
      `${this.file}:${assignment.line}  ${name}: expected a plain line, such as ${name} = ${example}. The file is not run as Python. Rewrite the line, or give the option on the command line.`,
    );
  }
}

/** Reads the nearest `.buildbot/options`, from `folder` upwards and then in the user's home. */
export async function readBuildbotOptions(
  folder = process.cwd(),
  home = homedir(),
): Promise<BuildbotOptions> {
  for (const place of [...upwardsFrom(resolve(folder)), home]) {
    const file = join(place, '.buildbot', 'options');
    const found = await stat(file).catch(() => undefined);
    if (!found?.isFile()) continue;
    // Whoever can write to /tmp must not choose the master that is sent a token.
    if (found.uid !== (process.getuid?.() ?? found.uid)) {
      console.error(`${file} is ignored, since it belongs to another user.`);
      continue;
    }
    const { text } = decode(await readLimited(file, 'options file', MAX_BYTES, { mayBeEmpty: true }));
    return new BuildbotOptions(file, readAssignments(text));
  }
  return new BuildbotOptions();
}

function upwardsFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...upwardsFrom(dirname(folder))];
}
