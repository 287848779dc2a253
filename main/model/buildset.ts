import type { BuilderDefinition, Properties } from './farm.ts';
import type { Run } from './run.ts';

/** What to build. Null means the default: the builder's repository, its main branch, the latest revision. */
export interface Source {
  readonly repository: string | null;
  readonly branch: string | null;
  readonly revision: string | null;
}

export interface LeftOut {
  readonly builder: string;
  readonly reason: string;
}

/** A request for several builders to build one source. */
export interface Submission extends Partial<Source> {
  /** The set also gets the builders that these need. */
  readonly builders: readonly string[];
  /** Builders that `farm.yaml` does not define. Their requests keep these definitions, whatever is reloaded. */
  readonly definitions?: ReadonlyMap<string, BuilderDefinition>;
  readonly reason: string;
  readonly scheduler?: string | null;
  readonly owner?: string | null;
  /** Ids, oldest first. */
  readonly changes?: readonly number[];
  /**
   * The id of an earlier build set. For each repository in which that set settled on a revision, this set builds the
   * same revision.
   */
  readonly sameSourceAs?: number;
  /** The set that this one repeats. */
  readonly rebuildOf?: number;
  /** True if exactly this source must be built, so that the request is not merged into one for a newer source. */
  readonly exact?: boolean;
  /** Whether checkouts start from an empty folder. */
  readonly clean?: boolean;
  /** The id of a try's patch. Its rebuilds and children are tries too. */
  readonly patch?: number | null;
  /** The builders that a try would have had, and that cannot run in it. */
  readonly leftOut?: readonly LeftOut[];
  /** Makes the build set a run, which has no repository. */
  readonly run?: Run;
  /**
   * Whether its source comes from somebody who may not have the farm's secrets. Whatever repeats it, follows it
   * or is triggered by it is untrusted too.
   */
  readonly untrusted?: boolean;
  /** Makes the build set part of a bisection. This is the id of the commit range that is being searched. */
  readonly commitRange?: number | null;
  readonly priority?: number;
  readonly schedulerProperties?: Properties;
  /** The properties that a person or a trigger step gave. */
  readonly properties?: Properties;
  /** The id of the trigger step, and whether it waits. */
  readonly parent?: { readonly step: number; readonly waits: boolean };
}

/** A queued request, as a function that decides on merging sees it. */
export interface PendingRequest extends Source {
  readonly builder: string;
  readonly scheduler: string | null;
  readonly reason: string;
  readonly properties: Properties;
  readonly submittedAt: number;
}
