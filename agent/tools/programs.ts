import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

const ENDINGS = process.platform === 'win32' ? ['.exe', '.cmd', ''] : [''];
const LIMITS = { timeout: 60_000, killSignal: 'SIGKILL', windowsHide: true } as const;

/** The file of a program, whose name may lack the ending that it has on Windows. */
export function programAt(path: string): string | undefined {
  return ENDINGS.map((ending) => path + ending).find((file) => {
    try {
      return statSync(file).isFile();
    } catch {
      return false;
    }
  });
}

/** Every program of this name on PATH, in its order. */
export function programsOnPath(name: string): string[] {
  // On Windows a folder may be in quotes.
  const listed = (process.env.PATH ?? '').split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  const folders = new Set(listed.filter((folder) => isAbsolute(folder)));
  return [...folders].flatMap((folder) => programAt(join(folder, name)) ?? []);
}

/** What a program prints: on stdout, or else on stderr. Undefined if it fails. */
export function outputOf(program: string, args: readonly string[]): Promise<string | undefined> {
  return new Promise<string | undefined>((resolve) => {
    execFile(program, args, LIMITS, (error, stdout, stderr) =>
      resolve(error ? undefined : stdout || stderr),
    ).stdin?.end();
    // A file that is no program at all makes `execFile` throw.
  }).catch(() => undefined);
}
