import { statSync } from 'node:fs';
import { win32 } from 'node:path';

const USUAL_EXTENSIONS = '.COM;.EXE;.BAT;.CMD';

/** The batch file that cmd would run for a name, if it is one. Node itself finds and starts only programs. */
export function findBatchFile(
  name: string,
  cwd: string,
  env: Readonly<Record<string, string>>,
  isFile = isFileOnDisk,
): string | undefined {
  const found = findProgram(name, cwd, env, isFile);
  return found !== undefined && /\.(bat|cmd)$/i.test(found) ? found : undefined;
}

/** Finds the `bash` or `sh` of Git for Windows if PATH has none, since its installer puts only git itself on PATH. */
export function findGitShell(
  name: string,
  cwd: string,
  env: Readonly<Record<string, string>>,
  isFile = isFileOnDisk,
): string | undefined {
  if (!['bash', 'sh'].includes(name) || findProgram(name, cwd, env, isFile)) return undefined;
  const git = findProgram('git', cwd, env, isFile);
  return git && findProgram(win32.join(git, '..', '..', 'bin', name), cwd, env, isFile);
}

function findProgram(
  name: string,
  cwd: string,
  env: Readonly<Record<string, string>>,
  isFile: (path: string) => boolean,
): string | undefined {
  const listIn = (variable: string, fallback = ''): string[] =>
    (Object.entries(env).find(([key]) => key.toUpperCase() === variable)?.[1] ?? fallback)
      .split(';')
      .map((item) => item.replaceAll('"', ''))
      .filter(Boolean);
  // A file with no extension, such as the shell script `npm` beside `npm.cmd`, cannot be run.
  const endings = [...(win32.extname(name) ? [''] : []), ...listIn('PATHEXT', USUAL_EXTENSIONS)];
  const folders = /[\\/:]/.test(name) ? ['.'] : ['.', ...listIn('PATH')];
  return folders
    .flatMap((folder) => endings.map((ending) => win32.resolve(cwd, folder, name + ending)))
    .find((path) => /\.(com|exe|bat|cmd)$/i.test(path) && isFile(path));
}

function isFileOnDisk(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
