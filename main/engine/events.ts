import type { EventEmitter } from 'node:events';
import type { Change } from '../model/source/change.ts';
import type { BuilderDefinition, WorkerDefinition } from '../model/farm.ts';
import type { Result } from '../model/result.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Reuse } from '../store/queue/input-keys.ts';
import type { RefCommit } from '../store/pipelines.ts';
import type { Request } from '../store/queue/requests.ts';
import type { RefName } from '../store/status/refs.ts';

/**
 * What a stage of the engine reports without knowing who listens. `subscriptions.ts` has every listener.
 *
 * Listeners are called at once, in the order of subscription, and inside the transaction that causes the event,
 * if there is one. An error that a listener throws reaches the sender, and rolls that transaction back.
 */
export type EngineEvents = EventEmitter<{
  changesAdded: [changes: readonly Change[]];
  pollEnded: [];
  /** A branch or a tag is gone from its repository. */
  refDeleted: [ref: RefName];
  /** A push whose pipeline has no errors has been planned. It has no build set if it builds nothing. */
  pushPlanned: [commit: RefCommit, buildset: number | undefined];
  /** The matrix of a workflow's job has been computed, and has these builders. */
  matrixComputed: [buildset: number, builders: readonly BuilderDefinition[]];
  /** The branches of a pipeline define other builders or schedules than before. */
  buildersListed: [];
  /** A branch's pipeline has stopped defining a builder. */
  buildersRemoved: [];
  /** A commit's pipeline has these errors. An empty list means that its earlier errors are gone. */
  pipelineErrors: [commit: RefCommit, errors: readonly ConfigError[]];

  buildsetSubmitted: [buildset: Buildset, builders: readonly string[]];
  /** A request has entered or left the queue. */
  queueChanged: [];
  /** No worker of the farm can serve a waiting request. */
  requestUnservable: [request: Request, builder: BuilderDefinition, reason: string];
  /** An earlier build is about to answer a request. */
  requestReused: [reuse: Reuse];
  buildsetFinished: [buildset: Buildset];

  buildStarted: [build: number];
  buildCheckedOut: [build: number];
  buildFinished: [build: Build, result: Result];
  /** A bisection has found the one commit that caused these problems. */
  culpritFound: [problems: readonly number[]];

  /** A step has begun to wait for locks, or has given up. */
  lockRequestsChanged: [];
  /** A split step may want more machines than before, or fewer. */
  vacanciesChanged: [];
  lockReleased: [];
  pausesChanged: [];

  /** The connection to a machine has a new state, such as online. */
  connectionChanged: [machine: string];
  /** An instance of an on-demand worker has a new state. */
  fleetChanged: [worker: string];
  /** A worker may now take builds that it could not before, or the other way round. */
  availabilityChanged: [];
  /** The labels that a worker's agent reports have changed. */
  labelsChanged: [];
  /** Nothing runs on the machine any more but the commands of its running builds. */
  machineCleared: [machine: string];
  /** The machine is gone, or has been out of reach for its `lostTimeout`. */
  machineLost: [machine: string, reason: string];
  /** The worker has been out of reach for its `missingTimeout`. */
  workerMissing: [worker: WorkerDefinition, error: string];
}>;
