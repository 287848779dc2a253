import type { Logger } from 'pino';
import type { BuilderDefinition } from '../../model/farm.ts';
import { policyOf } from '../../model/policy.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';
import { type Request, stateOf } from '../../store/queue/requests.ts';
import type { Store } from '../../store/store.ts';
import { definitionOf } from '../definition-of.ts';
import { type Batch, graphKey } from '../merge.ts';
import { Batcher, type Entry, entryOf, mergeGroupOf } from './batcher.ts';
import { Lane } from './lane.ts';
import { isFixed } from './lock-shares.ts';
import { outputsFor } from './outputs.ts';

/** Whether a queued request must not start yet. It is asked again once the request has been written to. */
export type HoldsBack = (request: Request, builder: BuilderDefinition, buildset: Buildset) => boolean;

/** Requests that may merge with each other, and with no others. */
interface MergeGroup {
  readonly key: string;
  readonly builder: BuilderDefinition;
  readonly entries: Map<number, Entry>;
  batches: readonly Batch[];
}

/** Reading a request takes about a tenth of a millisecond, and a reload or a push may bring thousands. */
const READS_PER_TURN = 200;

/**
 * The queued requests, merged into batches and sorted into lanes. Only changed requests are read again, so a round
 * does not get slower as the queue grows.
 */
export class Backlog {
  readonly lanes = new Map<string, Lane>();
  private readonly groups = new Map<string, MergeGroup>();
  private readonly requests = new Map<number, { group: MergeGroup; batch?: Batch }>();
  private readonly unread: Set<number>;
  /** The groups that have gained or lost a request since they were last divided into batches. */
  private readonly undivided = new Set<MergeGroup>();
  private readonly batcher: Batcher;

  /** A reload needs a new backlog, since a merge function may then answer differently, or a builder may be renamed. */
  constructor(
    private readonly store: Pick<Store, 'requests' | 'definitions' | 'buildsets' | 'builds'>,
    readonly configuration: Configuration,
    log: Logger,
    private readonly holdsBack: HoldsBack,
  ) {
    this.batcher = new Batcher(configuration.catalog, log);
    this.unread = new Set(store.requests.queuedIds());
  }

  /** Reads some of the requests that have changed. It gives true once the lanes are up to date, and a round can follow. */
  refresh(): boolean {
    for (const id of this.store.requests.takeChangedIds()) this.unread.add(id);
    let reads = 0;
    for (const id of this.unread) {
      if (++reads > READS_PER_TURN) return false;
      this.unread.delete(id);
      for (const group of [this.remove(id), this.add(id)]) if (group) this.undivided.add(group);
    }
    for (const group of this.undivided) this.divide(group);
    // After dividing very many groups, the round is left to the next turn of the event loop.
    const isQuick = this.undivided.size <= READS_PER_TURN;
    this.undivided.clear();
    return isQuick;
  }

  find(request: number): { batch: Batch; lane: Lane } | undefined {
    const batch = this.requests.get(request)?.batch;
    const lane = batch && this.lanes.get(laneOf(batch));
    return lane && { batch, lane };
  }

  private remove(id: number): MergeGroup | undefined {
    const group = this.requests.get(id)?.group;
    group?.entries.delete(id);
    this.requests.delete(id);
    return group;
  }

  private add(id: number): MergeGroup | undefined {
    const { store } = this;
    const request = store.requests.find(id);
    if (!request || stateOf(request) !== 'queued') return undefined;
    const builderOf = (each: Request): BuilderDefinition | undefined =>
      definitionOf(each, store.definitions, this.configuration.farm);
    const builder = builderOf(request);
    if (!builder) return undefined;
    const buildset = store.buildsets.get(request.buildset);
    if (this.holdsBack(request, builder, buildset)) return undefined;
    const downstream = graphKey(store.requests.downstreamOf(id).map(builderOf), buildset);
    const entry = entryOf({ request, buildset, builder, outputs: outputsFor(store, request), downstream });
    const key = mergeGroupOf(entry);
    const group = this.groups.get(key) ?? { key, builder, entries: new Map<number, Entry>(), batches: [] };
    this.groups.set(key, group);
    group.entries.set(id, entry);
    this.requests.set(id, { group });
    return group;
  }

  private divide(group: MergeGroup): void {
    for (const batch of group.batches) {
      const lane = this.lanes.get(laneOf(batch));
      lane?.delete(batch);
      if (lane?.batches.length === 0) this.lanes.delete(laneOf(batch));
    }
    group.batches = this.batcher.batches(group.builder, [...group.entries.values()]);
    if (group.batches.length === 0) this.groups.delete(group.key);
    for (const batch of group.batches) {
      const lane = this.lanes.get(laneOf(batch)) ?? new Lane(poolOf(batch));
      this.lanes.set(laneOf(batch), lane);
      lane.add(batch);
      for (const { request } of batch.members) this.requests.set(request.id, { group, batch });
    }
  }
}

/** A child may borrow its parent's slot, and a lock may depend on properties, so such a batch gets a lane of its own. */
function laneOf({ id, builder, lead: { buildset, request } }: Batch): string {
  if (buildset.awaited || !builder.locks.every(isFixed)) return String(id);
  return JSON.stringify([builder.name, request.definition, policyOf(buildset).isConfined]);
}

function poolOf(batch: Batch): string {
  const { workers, requires, locks } = batch.builder;
  const { buildset } = batch.lead;
  if (buildset.awaited || locks.length > 0) return laneOf(batch);
  return JSON.stringify({ workers, requires, isConfined: policyOf(buildset).isConfined });
}
