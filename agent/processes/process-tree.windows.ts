import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { listWindowsProcesses, SYSTEM_FOLDER, type WindowsProcess } from './process-list.windows.ts';

/** When a process had its id. Windows soon gives that id to another, whose children must be left alone. */
export interface Lifetime {
  pid: number;
  /** The process started between these two times. */
  from: number;
  startedBy: number;
  until: number;
}

/** A process may start another just before it is ended, so the search is repeated. */
const MAX_ROUNDS = 5;

/** Ends a running process and its descendants. Gives whether that worked. */
export function taskkill(pid: number): Promise<boolean> {
  return new Promise((resolve) => {
    const args = ['/pid', String(pid), '/t', '/f'];
    execFile(join(SYSTEM_FOLDER, 'taskkill.exe'), args, { windowsHide: true }, (error) => resolve(!error));
  });
}

/** Ends a process and its descendants. Unlike `taskkill`, it finds those even if the process itself has ended. */
export async function endTree(root: Lifetime, list = listWindowsProcesses): Promise<void> {
  let parents = [root];
  for (let round = 0; round < MAX_ROUNDS && parents.length > 0; round++) {
    const processes = await list();
    const found = new Set(parents.flatMap((parent) => treeOf(parent, processes)));
    parents = [...found].map(({ pid, startedAt }) => {
      try {
        process.kill(pid, 'SIGKILL');
      } catch {
        // The process has just ended, or belongs to another user.
      }
      return { pid, from: startedAt, startedBy: startedAt, until: Date.now() };
    });
  }
}

/** A process, if it still runs, and its descendants, each after its parent. */
export function treeOf(root: Lifetime, processes: readonly WindowsProcess[]): WindowsProcess[] {
  const holder = processes.find(({ pid, startedAt }) => pid === root.pid && startedAt >= root.from);
  const isStranger = holder !== undefined && holder.startedAt > root.startedBy;
  const until = Math.min(root.until, isStranger ? holder.startedAt : Infinity);
  const childrenOf = (pid: number, from: number): WindowsProcess[] =>
    processes.filter(({ parent, startedAt }) => parent === pid && startedAt >= from);
  const found = new Set(
    holder && !isStranger
      ? [holder]
      : childrenOf(root.pid, root.from).filter(({ startedAt }) => startedAt <= until),
  );
  for (const { pid, startedAt } of found) for (const child of childrenOf(pid, startedAt)) found.add(child);
  return [...found];
}
