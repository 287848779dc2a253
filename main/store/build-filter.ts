/** A field that is left out matches every build. */
export interface BuildFilter {
  readonly builders?: readonly string[];
  /** Null stands for a build that names no branch. */
  readonly branches?: readonly (string | null)[];
  /** The first moment of a span of time, and the first after it. */
  readonly from?: number;
  readonly until?: number;
}

/** Whether an index helps. Most builds are of the default branch, so reading the newest finds those sooner. */
export function namesBranches({ branches }: BuildFilter): boolean {
  return branches !== undefined && !branches.includes(null);
}

/** For a `WHERE` on builds, with the parameters of `parametersOf`. The span of time is left to the caller. */
export function conditionOf(filter: BuildFilter): string {
  const ofBuilders = filter.builders ? 'builder IN (SELECT value FROM json_each(@builders))' : 'true';
  if (!filter.branches) return ofBuilders;
  const isNamed = 'branch IN (SELECT value FROM json_each(@branches))';
  return `${ofBuilders} AND ${namesBranches(filter) ? isNamed : `coalesce(${isNamed} OR branch IS NULL, false)`}`;
}

export function parametersOf({ builders = [], branches = [] }: BuildFilter): Record<string, string> {
  return { builders: JSON.stringify(builders), branches: JSON.stringify(branches) };
}

export function isOnBranch({ branches }: BuildFilter, { branch }: { branch: string | null }): boolean {
  return branches?.includes(branch) ?? true;
}
