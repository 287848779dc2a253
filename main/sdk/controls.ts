import type { Result } from '../model/result.ts';

export interface BuildInProgress {
  readonly number: number;
  readonly url: string;
  /** The set that it was started for. */
  readonly buildset: number;
  readonly step: string;
  readonly startedAt: number;
  readonly eta: number | null;
}

export interface PastBuild {
  readonly number: number;
  readonly url: string;
  readonly branch: string | null;
  readonly result: Result;
  /** Why it did not pass. May be empty. */
  readonly text: string;
  readonly finishedAt: number;
}

/** A builder's status, which leaves out tries and bisections. */
export interface Standing {
  /** Why the builder starts no builds, or null if it can start them. */
  readonly obstacle: 'paused' | 'offline' | null;
  readonly queued: number;
  readonly running: readonly BuildInProgress[];
  /** The build of its verdict on the default branch, or of its latest if it has never built that. */
  readonly last: PastBuild | null;
}

/** Who asks, from where, and why. It goes into the audit log, and `who` becomes the owner of a forced build. */
export interface Requester {
  readonly who: string;
  readonly address: string;
  readonly reason: string;
}

/**
 * The actions of a reporter that takes commands, such as the IRC bot. They reach only the builders that its filter
 * covers.
 */
export interface Controls {
  /** Where the farm's pages are. */
  url(): string;
  builders(): string[];
  standing(builder: string): Standing;
  /** The builders that a force of this one builds first, directly needed or not. */
  needsOf(builder: string): string[];
  /** Builds the latest source, and gives the id of the set. */
  force(builders: readonly string[], requester: Requester): number;
  /** Stops what `standing` lists as running, and gives the numbers. */
  stop(builder: string, requester: Requester): number[];
}
