/** A live process. Zombies are not listed: they hold nothing, and a container may never reap them. */
export interface ProcessEntry {
  pid: number;
  parent: number;
  group: number;
  /** The session's id, on systems that report it. */
  session?: number;
  /** Whether its environment has the variable that was asked for. */
  marked: boolean;
}

/**
 * The marked processes and those in `groups`, with all their descendants and group mates. A command has
 * its own session, and no group spans two sessions, so this never reaches a process from outside it.
 */
export function treeOf(processes: readonly ProcessEntry[], groups: readonly number[]): ProcessEntry[] {
  const members = new Map<number, ProcessEntry>();
  const memberGroups = new Set(groups);
  for (let before = -1; before < members.size;) {
    before = members.size;
    for (const entry of processes) {
      if (!entry.marked && !memberGroups.has(entry.group) && !members.has(entry.parent)) continue;
      members.set(entry.pid, entry);
      memberGroups.add(entry.group);
    }
  }
  return [...members.values()];
}
