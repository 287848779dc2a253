import { messageOf } from '../../errors/user-error.ts';
import type { LockUse, Properties } from '../../model/farm.ts';
import { machineOf } from '../../model/machine-name.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { Claim } from '../arbiter/claims.ts';
import type { Batch } from '../merge.ts';
import type { Lane } from './lane.ts';
import { limitIn, lockShares } from './lock-shares.ts';
import type { Offers } from './offers.ts';
import type { QueueSnapshot } from './snapshot.ts';

/** A step of a running build that waits for its locks. */
export interface LockRequest {
  readonly build: Build;
  readonly step: StepRecord;
  readonly locks: readonly LockUse[];
  readonly properties: Properties;
  /** The place that the step's build had in the queue. */
  readonly rank: number;
  grant(): void;
  refuse(reason: string): void;
}

/** Requests that wait to start, or a step that waits for its locks. */
export type Waiter = { kind: 'batch'; batch: Batch; lane: Lane } | { kind: 'step'; lockRequest: LockRequest };

/** A waiter with what it asks of the arbiter. `error` says why it can never be served, if that is so. */
export type Candidate = Waiter & { readonly claim: Claim; readonly error?: string };
export type BatchCandidate = Candidate & { kind: 'batch' };

export function stepCandidate(snapshot: QueueSnapshot, lockRequest: LockRequest): Candidate {
  const { build, step, rank } = lockRequest;
  const worker = machineOf(build);
  // A split build can finish without any one of the machines that have joined it.
  const blocks = step.part === null ? build.id : null;
  const claim = { id: `step ${step.id}`, rank, blocks, options: [], hasAbsentWorker: false };
  try {
    const shares = lockShares(snapshot.farm, lockRequest.locks, worker, lockRequest.properties);
    // While its worker is offline, a step could only keep the locks from others.
    const isOffline = shares.length > 0 && !snapshot.isOnline(worker);
    return { kind: 'step', lockRequest, claim: { ...claim, options: isOffline ? [] : [{ worker, shares }] } };
  } catch (error) {
    return { kind: 'step', lockRequest, claim, error: messageOf(error) };
  }
}

/**
 * The first batches of a lane. The arbiter needs to see no others to reach the same decision: there are enough to
 * take every worker and new instance, enough more to reserve each lock fully, and one that is sure to wait.
 */
export function laneCandidates(snapshot: QueueSnapshot, lane: Lane, offers: Offers): BatchCandidate[] {
  const candidateOf = (batch: Batch): BatchCandidate => batchCandidate(snapshot, batch, offers, lane);
  const [first] = lane.batches.slice(0, 1).map(candidateOf);
  if (!first) return [];
  const { options, onNewInstances = [] } = first.claim;
  const instances = onNewInstances.reduce(
    (sum, { worker }) => sum + (snapshot.capacityOf(worker)?.headroom ?? 0),
    0,
  );
  const locks = options.flatMap(({ shares }) => shares).filter(({ resource }) => resource.kind === 'lock');
  const places = Math.max(0, ...locks.map(({ resource }) => limitIn(snapshot.farm, resource)));
  const depth = first.error === undefined ? options.length + instances + places + 1 : Infinity;
  return [first, ...lane.batches.slice(1, depth).map(candidateOf)];
}

function batchCandidate(snapshot: QueueSnapshot, batch: Batch, offers: Offers, lane: Lane): BatchCandidate {
  const { id, lead, rank } = batch;
  const blocks = snapshot.waitingParents.get(lead.buildset.id) ?? null;
  const { error, ...offer } = offers.for(snapshot, batch, blocks);
  return { kind: 'batch', batch, lane, claim: { id: `request ${id}`, rank, blocks, ...offer }, error };
}
