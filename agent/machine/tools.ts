import { execFile } from 'node:child_process';
import type { Inventory } from '../protocol/machine.ts';
import { findEmptyStubs } from './tools.darwin.ts';

type Tool = Inventory['tools'][number];

const TOOLS =
  'git svn hg brz darcs cvs tla make cmake ninja gcc clang rustc go java node python3 perl ruby docker podman'.split(
    ' ',
  );
const VERSION_ARGUMENTS: Record<string, string> = { go: 'version', java: '-version' };
const LIMITS = { timeout: 10_000, killSignal: 'SIGKILL', maxBuffer: 64 * 1024 } as const;

/** The well-known tools that a build would find on its PATH. */
export async function findTools(): Promise<Tool[]> {
  const stubs = process.platform === 'darwin' ? await findEmptyStubs() : [];
  const names = TOOLS.filter((name) => !stubs.includes(name));
  return (await Promise.all(names.map(askVersion))).filter((tool) => tool !== undefined);
}

/** Brackets hold the packager's numbers, as in "gcc (Debian 12.2.0-14) 12.2.0", except in Perl's. */
export function versionIn(output: string): string | null {
  const version = /\d{1,9}(\.\d{1,9}){1,3}/;
  const line = output.split('\n').find((candidate) => version.test(candidate)) ?? '';
  return (version.exec(line.replace(/\([^()]*\)/g, '')) ?? version.exec(line))?.[0] ?? null;
}

function askVersion(name: string): Promise<Tool | undefined> {
  return new Promise((resolve) => {
    const argument = VERSION_ARGUMENTS[name] ?? '--version';
    execFile(name, [argument], { ...LIMITS, windowsHide: true }, (error, stdout, stderr) => {
      const isMissing = error?.code === 'ENOENT' || error?.code === 'EACCES';
      resolve(isMissing ? undefined : { name, version: error ? null : versionIn(`${stdout}\n${stderr}`) });
    }).stdin?.end();
  });
}
