import type { Configuration } from '../model/catalog.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { type Request, stateOf } from '../store/requests.ts';
import { Batcher, type Entry, entryOf, pileOf } from './batcher.ts';
import { definitionOf } from './definition-of.ts';
import { Lane } from './lane.ts';
import { type Batch, graphKey } from './merge.ts';
import { isFixed } from './needs.ts';
import { outputsFor } from './outputs.ts';
import type { Surroundings } from './scene.ts';

/** Requests that may merge with each other, and with no others. */
interface Pile {
  readonly key: string;
  readonly builder: BuilderDefinition;
  readonly entries: Map<number, Entry>;
  batches: readonly Batch[];
}

/** The queued requests, as batches in lanes. It reads only those that changed, so a long queue costs no more. */
export class Backlog {
  readonly lanes = new Map<string, Lane>();
  private readonly piles = new Map<string, Pile>();
  private readonly requests = new Map<number, { pile: Pile; batch?: Batch }>();
  private readonly batcher: Batcher;

  /** It holds for one configuration: under the next a plugin may answer otherwise, or a builder be renamed. */
  constructor(
    private readonly parts: Pick<Surroundings, 'store' | 'log'>,
    readonly configuration: Configuration,
  ) {
    this.batcher = new Batcher(configuration.catalog, parts.log);
    this.read(parts.store.requests.queuedIds());
  }

  refresh(): void {
    this.read(this.parts.store.requests.takeChangedIds());
  }

  find(request: number): { batch: Batch; lane: Lane } | undefined {
    const batch = this.requests.get(request)?.batch;
    const lane = batch && this.lanes.get(laneOf(batch));
    return lane && { batch, lane };
  }

  private read(ids: readonly number[]): void {
    const touched = new Set(ids.flatMap((id) => [this.forget(id), this.learn(id)]));
    for (const pile of touched) if (pile) this.divide(pile);
  }

  private forget(id: number): Pile | undefined {
    const pile = this.requests.get(id)?.pile;
    pile?.entries.delete(id);
    this.requests.delete(id);
    return pile;
  }

  private learn(id: number): Pile | undefined {
    const { store } = this.parts;
    const request = store.requests.find(id);
    if (!request || stateOf(request) !== 'queued') return undefined;
    const builderOf = (each: Request): BuilderDefinition | undefined =>
      definitionOf(each, store.definitions, this.configuration.farm);
    const builder = builderOf(request);
    if (!builder) return undefined;
    const buildset = store.buildsets.get(request.buildset);
    const downstream = graphKey(store.requests.downstreamOf(id).map(builderOf), buildset);
    const entry = entryOf({ request, buildset, outputs: outputsFor(store, request), downstream });
    const key = pileOf(builder, entry);
    const pile = this.piles.get(key) ?? { key, builder, entries: new Map<number, Entry>(), batches: [] };
    this.piles.set(key, pile);
    pile.entries.set(id, entry);
    this.requests.set(id, { pile });
    return pile;
  }

  private divide(pile: Pile): void {
    for (const batch of pile.batches) {
      const lane = this.lanes.get(laneOf(batch));
      lane?.delete(batch);
      if (lane?.batches.length === 0) this.lanes.delete(laneOf(batch));
    }
    pile.batches = this.batcher.batches(pile.builder, [...pile.entries.values()]);
    if (pile.batches.length === 0) this.piles.delete(pile.key);
    for (const batch of pile.batches) {
      const lane = this.lanes.get(laneOf(batch)) ?? new Lane();
      this.lanes.set(laneOf(batch), lane);
      lane.add(batch);
      for (const { request } of batch.members) this.requests.set(request.id, { pile, batch });
    }
  }
}

/** A child may borrow its parent's slot, and a lock may depend on properties, so such a batch is like no other. */
function laneOf({ id, builder, lead: { buildset, request } }: Batch): string {
  if (buildset.awaited || !builder.locks.every(isFixed)) return String(id);
  return JSON.stringify([builder.name, request.definition, policyOf(buildset).isConfined]);
}
