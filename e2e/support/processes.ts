import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';

interface LiveProcess {
  pid: number;
  parent: number;
  cwd: string;
  argv: string[];
}

/** The live processes that work in a test's own folder: its agents and their commands. Reads /proc. */
export function processesUnder(folder: string): LiveProcess[] {
  return readdirSync('/proc').flatMap((name) => {
    if (!/^\d+$/.test(name)) return [];
    try {
      const cwd = readlinkSync(`/proc/${name}/cwd`);
      if (!`${cwd}/`.startsWith(`${folder}/`)) return [];
      const argv = readFileSync(`/proc/${name}/cmdline`, 'utf8').split('\0').slice(0, -1);
      const parent = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${name}/status`, 'utf8'))?.[1]);
      return { pid: Number(name), parent, cwd, argv };
    } catch {
      // The process has ended, or belongs to another user.
      return [];
    }
  });
}

export async function endProcessesUnder(folder: string): Promise<void> {
  for (let left = processesUnder(folder); left.length > 0; left = processesUnder(folder)) {
    killAll(left);
    await delay(5);
  }
}

export function killAll(processes: readonly LiveProcess[]): void {
  for (const { pid } of processes) {
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // The process has just ended, by itself or with its parent.
    }
  }
}
