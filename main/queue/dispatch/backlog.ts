import type { BuilderDefinition } from '../../model/farm.ts';
import { policyOf } from '../../model/policy.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import { type Request, stateOf } from '../../store/requests.ts';
import { definitionOf } from '../definition-of.ts';
import { type Batch, graphKey } from '../merge.ts';
import { Batcher, type Entry, entryOf, mergeGroupOf } from './batcher.ts';
import { Lane } from './lane.ts';
import { isFixed } from './lock-needs.ts';
import { outputsFor } from './outputs.ts';
import type { DispatchDeps } from './snapshot.ts';

/** Requests that may merge with each other, and with no others. */
interface MergeGroup {
  readonly key: string;
  readonly builder: BuilderDefinition;
  readonly entries: Map<number, Entry>;
  batches: readonly Batch[];
}

/** The queued requests, as batches in lanes. It reads only those that changed, so a long queue costs no more. */
export class Backlog {
  readonly lanes = new Map<string, Lane>();
  private readonly groups = new Map<string, MergeGroup>();
  private readonly requests = new Map<number, { group: MergeGroup; batch?: Batch }>();
  private readonly batcher: Batcher;

  /** It holds for one configuration: under the next a plugin may answer otherwise, or a builder be renamed. */
  constructor(
    private readonly deps: Pick<DispatchDeps, 'store' | 'log'>,
    readonly configuration: Configuration,
  ) {
    this.batcher = new Batcher(configuration.catalog, deps.log);
    this.read(deps.store.requests.queuedIds());
  }

  refresh(): void {
    this.read(this.deps.store.requests.takeChangedIds());
  }

  find(request: number): { batch: Batch; lane: Lane } | undefined {
    const batch = this.requests.get(request)?.batch;
    const lane = batch && this.lanes.get(laneOf(batch));
    return lane && { batch, lane };
  }

  private read(ids: readonly number[]): void {
    const touched = new Set(ids.flatMap((id) => [this.forget(id), this.learn(id)]));
    for (const group of touched) if (group) this.divide(group);
  }

  private forget(id: number): MergeGroup | undefined {
    const group = this.requests.get(id)?.group;
    group?.entries.delete(id);
    this.requests.delete(id);
    return group;
  }

  private learn(id: number): MergeGroup | undefined {
    const { store } = this.deps;
    const request = store.requests.find(id);
    if (!request || stateOf(request) !== 'queued') return undefined;
    const builderOf = (each: Request): BuilderDefinition | undefined =>
      definitionOf(each, store.definitions, this.configuration.farm);
    const builder = builderOf(request);
    if (!builder) return undefined;
    const buildset = store.buildsets.get(request.buildset);
    const downstream = graphKey(store.requests.downstreamOf(id).map(builderOf), buildset);
    const entry = entryOf({ request, buildset, outputs: outputsFor(store, request), downstream });
    const key = mergeGroupOf(builder, entry);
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
      const lane = this.lanes.get(laneOf(batch)) ?? new Lane();
      this.lanes.set(laneOf(batch), lane);
      lane.add(batch);
      for (const { request } of batch.members) this.requests.set(request.id, { group, batch });
    }
  }
}

/** A child may borrow its parent's slot, and a lock may depend on properties, so such a batch is like no other. */
function laneOf({ id, builder, lead: { buildset, request } }: Batch): string {
  if (buildset.awaited || !builder.locks.every(isFixed)) return String(id);
  return JSON.stringify([builder.name, request.definition, policyOf(buildset).isConfined]);
}
