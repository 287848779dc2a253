import type { Rename } from '../../model/rename.ts';
import type { NameChanges } from '../config-history.ts';

/**
 * The renames that give entries the names that they had before these changes, which are oldest first. A name that
 * something else has taken since is left to it, so nothing is overwritten.
 */
export function undoRenames(
  changes: readonly NameChanges[],
  namesInUse: Readonly<Record<string, readonly string[]>>,
): Rename[] {
  const undoing = new Map<string, Rename>();
  for (const { renames = [], deleted } of changes) {
    if (deleted) undoing.delete(keyOf(deleted.kind, deleted.name));
    for (const { kind, from, to } of renames) {
      const first = undoing.get(keyOf(kind, from))?.to ?? from;
      undoing.delete(keyOf(kind, from));
      if (first !== to) undoing.set(keyOf(kind, to), { kind, from: to, to: first });
    }
  }

  const taken = new Set(
    Object.entries(namesInUse).flatMap(([kind, names]) => names.map((name) => keyOf(kind, name))),
  );
  return [...undoing.values()].toReversed().filter(({ kind, from, to }) => {
    if (taken.has(keyOf(kind, to))) return false;
    taken.add(keyOf(kind, to));
    // Secrets are renamed one after another, so a later rename may reuse this name. History is renamed all at once.
    if (kind === 'secret') taken.delete(keyOf(kind, from));
    return true;
  });
}

function keyOf(kind: string, name: string): string {
  return `${kind}/${name}`;
}
