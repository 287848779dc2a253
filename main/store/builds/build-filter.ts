/** A field that is left out matches every build. */
export interface BuildFilter {
  readonly builders?: readonly string[];
  /** Null stands for a build that names no branch. */
  readonly branches?: readonly (string | null)[];
  readonly repository?: string;
  readonly ids?: readonly number[];
  /** The first moment of a span of time, and the first after it. */
  readonly from?: number;
  readonly until?: number;
}

/**
 * Whether the filter names all its branches, so that the index on branches helps. Most builds are of the default
 * branch, and are found sooner by reading the newest.
 */
export function namesBranches({ branches }: BuildFilter): boolean {
  return branches !== undefined && !branches.includes(null);
}

/** For a `WHERE` on builds, with the parameters of `parametersOf`. The span of time is left to the caller. */
export function conditionOf(filter: BuildFilter): string {
  const isNamed = 'branch IN (SELECT value FROM json_each(@branches))';
  const conditions = [
    filter.builders && 'builder IN (SELECT value FROM json_each(@builders))',
    filter.branches && (namesBranches(filter) ? isNamed : `coalesce(${isNamed} OR branch IS NULL, false)`),
    filter.repository !== undefined && 'repository = @repository',
    filter.ids && 'id IN (SELECT value FROM json_each(@ids))',
  ];
  return conditions.filter(Boolean).join(' AND ') || 'true';
}

export function parametersOf({
  builders = [],
  branches = [],
  repository = '',
  ids = [],
}: BuildFilter): Record<string, string> {
  return {
    builders: JSON.stringify(builders),
    branches: JSON.stringify(branches),
    repository,
    ids: JSON.stringify(ids),
  };
}

export function isOnBranch({ branches }: BuildFilter, { branch }: { branch: string | null }): boolean {
  return branches?.includes(branch) ?? true;
}
