import type { ResourceShare, Resource } from '../../model/resource.ts';

/** One way to serve a claim: on this machine, by taking all of these at once. No count exceeds its limit. */
export interface Option {
  readonly worker: string;
  readonly shares: readonly ResourceShare[];
}

/** A request that wants to start, or a step that wants its locks. */
export interface Claim {
  readonly id: string;
  /** The claim's place in the queue. Lower is earlier. */
  readonly rank: number;
  /** The running build that cannot go on until this is served: a step's own, or a request's waiting parent. */
  readonly blocks: number | null;
  /** In order of preference among equally busy workers. There are none while all its workers are offline. */
  readonly options: readonly Option[];
  /** For each on-demand worker that may serve the claim, what the claim would need on a new instance. */
  readonly onNewInstances?: readonly Option[];
  /** True if an offline or paused worker could serve the claim later, in which case its wait is not a deadlock. */
  readonly hasAbsentWorker: boolean;
}

/** A waiting claim's place in line on one worker, which reserves its locks or its builder's folder there. */
export interface Place {
  readonly kind: 'lock' | 'folder';
  readonly worker: string;
}

export interface Held {
  readonly build: number;
  readonly shares: readonly ResourceShare[];
}

/** Everything that the arbiter knows. */
export interface ArbiterInput {
  readonly claims: readonly Claim[];
  readonly held: readonly Held[];
  /** For each running build that a trigger step waits for, that step's build. */
  readonly parents: ReadonlyMap<number, number>;
  /** The places that the last decision gave, by the id of their claim. */
  readonly places: ReadonlyMap<string, readonly Place[]>;
  limitOf(resource: Resource): number;
}
