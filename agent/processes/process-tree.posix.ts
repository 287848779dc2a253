import { setTimeout as delay } from 'node:timers/promises';
import { hasCode } from '../errors.ts';
import type { Background } from './launcher.ts';
import { listFromPs } from './process-list.bsd.ts';
import { listFromProc, listSession } from './process-list.linux.ts';
import { treeOf, type ProcessEntry } from './process-list.ts';

/** How long processes get between TERM and KILL. */
const GRACE_MS = 2000;

/** Lets a filter such as `> >(tee log)` write its last lines after the shell has exited. */
const LEFTOVER_GRACE_MS = 100;

const LONGEST_PAUSE_MS = 100;

/**
 * How often background processes are checked. The id of a group that has ended may be reused, so its end must be
 * noticed soon.
 */
const WATCH_MS = 1000;

const listProcesses = process.platform === 'linux' ? listFromProc : listFromPs;

/** The mark is in the variable's name, so that a farm which runs inside a step adds its own mark and keeps this one. */
export function markVariable(mark: string): string {
  return `HEADRACE_COMMAND_${mark}`;
}

/** Ends the marked processes and those in `groups`, with everything that they started. */
export async function endTree(mark: string, groups: readonly number[]): Promise<void> {
  let known = groups;
  const find = (): readonly number[] => {
    // Groups are remembered, since a child is no longer a descendant once its parent has died.
    known = groupsOf(treeOf(listProcesses(markVariable(mark)), known));
    return known;
  };
  for (const group of find()) {
    signal(-group, 'SIGTERM');
    // A suspended process cannot act on TERM.
    signal(-group, 'SIGCONT');
  }
  await killAfter(GRACE_MS, find);
}

/** Ends the processes that a finished command has left. A server that has called `setsid` is spared. */
export function endLeftovers(leader: number): Promise<void> {
  return killAfter(LEFTOVER_GRACE_MS, () => leftoversOf(leader));
}

/** Gives the processes that a finished command has left, unless they soon end by themselves. */
export async function watchLeftovers(leader: number): Promise<Background | undefined> {
  let groups: readonly number[] = [];
  await pollUntil((waited) => (groups = leftoversOf(leader)).length === 0 || waited >= LEFTOVER_GRACE_MS);
  if (groups.length === 0) return undefined;

  const stop = new AbortController();
  async function watch(): Promise<void> {
    while (groups.length > 0 && !stop.signal.aborted) {
      await delay(WATCH_MS, undefined, { signal: stop.signal }).catch(() => undefined);
      // Listing processes costs far more than a signal does.
      if (!groups.some((group) => signal(-group, 0))) groups = leftoversOf(leader);
    }
    if (groups.length > 0) await killAfter(0, () => leftoversOf(leader));
  }
  const ended = watch();
  return {
    ended,
    kill() {
      stop.abort();
      return ended;
    },
  };
}

function leftoversOf(leader: number): number[] {
  const inGroup = signal(-leader, 0) ? listProcesses(null).filter(({ group }) => group === leader) : [];
  // `timeout` and job control make groups of their own. Elsewhere `ps` does not agree on how to show sessions.
  const inSession = process.platform === 'linux' ? listSession(leader) : [];
  return groupsOf([...inGroup, ...inSession]);
}

/** Whether a process cannot be signalled because it runs as another user, as under `sudo`. */
export function isOutOfReach(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, 'EPERM');
  }
}

function killAfter(graceMs: number, findGroups: () => readonly number[]): Promise<void> {
  return pollUntil((waited) => {
    const groups = findGroups();
    if (waited >= graceMs) for (const group of groups) signal(-group, 'SIGKILL');
    return groups.length === 0;
  });
}

/** Nothing reports the end of a process that is not our own child. */
async function pollUntil(isDone: (waitedMs: number) => boolean): Promise<void> {
  for (let waited = 0; !isDone(waited);) {
    const pause = Math.min(2 + waited / 2, LONGEST_PAUSE_MS);
    await delay(pause);
    waited += pause;
  }
}

/** Leaves out processes that we may not signal, such as root's: waiting for them could take for ever. */
function groupsOf(processes: readonly ProcessEntry[]): number[] {
  const groups = processes.filter(({ pid }) => signal(pid, 0)).map(({ group }) => group);
  // To `kill`, 0 and -1 mean the agent's own group and every process.
  return [...new Set(groups)].filter((group) => group > 1);
}

/** Returns whether there was anything to signal. */
function signal(target: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, name);
  } catch {
    return false;
  }
}
