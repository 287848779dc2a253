import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Folders of programs that are not on an ordinary user's PATH. */
const SYSTEM_FOLDERS = ['/usr/sbin', '/sbin'];
const OTHER_NAMES: Record<string, string[]> = {
  // A whole browser will do, though it is slower to open a page.
  'chromium-headless-shell': ['chromium', 'chromium-browser', 'google-chrome'],
};

export function findProgram(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...SYSTEM_FOLDERS];
  return [name, `${name}.exe`, ...(OTHER_NAMES[name] ?? [])]
    .flatMap((file) => folders.map((folder) => join(folder, file)))
    .find((file) => existsSync(file));
}

/** `name` is that of a program or of a shared library such as `libnotify.so.4`, or is a file's path. */
export function isInstalled(name: string): boolean {
  if (name.startsWith('/')) return existsSync(name);
  if (!name.includes('.so')) return findProgram(name) !== undefined;
  const ldconfig = findProgram('ldconfig');
  return ldconfig !== undefined && spawnSync(ldconfig, ['-p']).stdout.includes(name);
}
