/**
 * Only git can store a try as a commit. In other systems, a try's revision is its base revision and the id of its
 * patch.
 */
export function joinTry(base: string, id: string): string {
  return `${base}+try.${id}`;
}

export function splitTry(revision: string): { base: string; id?: string } {
  const [, base = revision, id] = /^(.+)\+try\.([\da-f]{10})$/.exec(revision) ?? [];
  return { base, id };
}

/** Shortens a hash and a revision of Arch, and spells out one of CVS, which is a time. */
export function shortRevision(revision: string): string {
  const { base, id } = splitTry(revision);
  if (id !== undefined) return `${shortRevision(base)}+try`;
  if (/^\d{10}$/.test(base)) return `${new Date(Number(base) * 1000).toISOString().slice(0, 19)}Z`;
  if (/^[\da-f]{12,}$/i.test(base)) return base.slice(0, 10);
  return /--((?:base|patch|version|versionfix)-\d+)$/.exec(base)?.[1] ?? base;
}

/** How far back a try looks for a revision that the repository has. */
export const MAX_UNPUSHED_COMMITS = 2000;

/** Whether a revision is the whole id of a git commit, by SHA-1 or SHA-256. */
export function isFullRevision(revision: string): boolean {
  return /^([\da-f]{40}|[\da-f]{64})$/.test(revision);
}
