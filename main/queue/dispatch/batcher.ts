import type { Logger } from 'pino';
import type { PendingRequest } from '../../model/buildset.ts';
import type { BuilderDefinition } from '../../model/farm.ts';
import { callFunction, type Catalog } from '../../sdk/catalog.ts';
import {
  asPending,
  type Batch,
  batchOf,
  givesWayToNewer,
  mergeKey,
  mergesByKey,
  type Queued,
  standsAlone,
} from '../merge.ts';

export interface Entry extends Queued {
  readonly key: string;
  readonly pending: PendingRequest;
  /** The oldest request that a plugin's merge function last joined this one with, or else this one itself. */
  first?: Entry;
}

export function entryOf(queued: Queued): Entry {
  return { ...queued, key: mergeKey(queued.buildset), pending: asPending(queued) };
}

/** The key of a request's merge group. Requests with different keys never share a build. */
export function mergeGroupOf({ request, buildset, builder, key, downstream }: Entry): string {
  if (standsAlone(buildset) || downstream === undefined) return String(request.id);
  // A plugin's merge function cannot decide for the builders that need this builder.
  if (typeof builder.mergeRequests === 'string' && downstream === '')
    return JSON.stringify([builder.name, request.definition]);
  if (!mergesByKey(builder, buildset)) return String(request.id);
  const definition = givesWayToNewer(builder, buildset) ? null : request.definition;
  return JSON.stringify([builder.name, definition, key, downstream]);
}

/** Divides the requests of one merge group into builds. It remembers what a merge function has answered. */
export class Batcher {
  private hasWarned = false;

  constructor(
    private readonly catalog: Catalog,
    private readonly log: Logger,
  ) {}

  batches(builder: BuilderDefinition, entries: readonly Entry[]): Batch[] {
    const { mergeRequests } = builder;
    const byKey = Map.groupBy(
      entries.toSorted((a, b) => a.request.id - b.request.id),
      (entry) => (mergesByKey(builder, entry.buildset) ? entry.key : entry),
    );
    const groups = [...byKey.values()];
    const joined = typeof mergeRequests === 'string' ? this.join(groups, mergeRequests) : groups;
    return joined.map((members) => batchOf(members));
  }

  /** Each group of requests joins the first earlier group that the plugin's merge function accepts. */
  private join(groups: Entry[][], functionName: string): Entry[][] {
    const joined = new Map<Entry, Entry[]>();
    // A remembered answer stays valid until a new request, such as a retried one, appears earlier in the order.
    let isKnown = true;
    for (const group of groups) {
      const [entry] = group;
      if (!entry) continue;
      isKnown &&= entry.first !== undefined;
      if (!isKnown || !entry.first || (entry.first !== entry && !joined.has(entry.first))) {
        entry.first = this.partnerOf(entry, joined.keys(), functionName);
      }
      const members = joined.get(entry.first);
      if (members) members.push(...group);
      else joined.set(entry, group);
    }
    return [...joined.values()].map((members) => members.sort((a, b) => a.request.id - b.request.id));
  }

  private partnerOf(entry: Entry, earlier: Iterable<Entry>, functionName: string): Entry {
    try {
      for (const first of earlier) {
        // A build has only one policy, so requests of different kinds or trust never merge.
        if (first.buildset.kind !== entry.buildset.kind || first.buildset.trust !== entry.buildset.trust)
          continue;
        if (callFunction(this.catalog, functionName, first.pending, entry.pending) === true) return first;
      }
    } catch (error) {
      const message = `The function ${functionName} threw, so requests are not merged`;
      if (!this.hasWarned) this.log.error({ err: error }, message);
      this.hasWarned = true;
    }
    return entry;
  }
}
