import type { Client } from '../../main/client/client.ts';
import { isAuthorAmong } from '../../main/model/source/author.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { gitIdentity } from '../../main/vcs/git/identity.ts';
import type { FarmSnapshot } from '../tray/farm-status.ts';

/** The work that an announcement is about. */
export interface Work {
  readonly builder: string;
  readonly repository?: string | null;
  readonly branch: string | null;
  readonly authors: readonly string[];
  /** The build, so that whoever forced or rebuilt it is notified too. */
  readonly build?: BuildReference;
}

/**
 * Whether the work is on its repository's default branch. It is also true if that is unknown, so that no failure is
 * missed before the first poll.
 */
export function isOnDefaultBranch(work: Work, { builders, projects }: FarmSnapshot): boolean {
  if (work.branch === null || projects.length === 0) return true;
  const repository = work.repository ?? builders.find(({ name }) => name === work.builder)?.repositories[0];
  const defaultBranch = projects.find(({ name }) => name === repository)?.defaultBranch;
  return !defaultBranch || defaultBranch.name === work.branch;
}

/** Whether the user wrote one of its commits, or asked for its build. */
export async function isOwn({ authors, build }: Work, client: Client): Promise<boolean> {
  const [me, identity] = await Promise.all([client.get('/me'), gitIdentity()]);
  if (authors.some((who) => isAuthorAmong(who, [me.name, ...identity]))) return true;
  return build !== undefined && (await client.briefBuild(build)).requestedBy.includes(me.name);
}
