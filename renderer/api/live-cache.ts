import type { InfiniteData, Query, QueryClient, QueryFilters, QueryKey } from '@tanstack/react-query';
import type { FarmEvent } from '../../main/model/events.ts';
import type { WaterfallView } from '../../main/model/views/builds/activity.ts';
import type { BuildDetail, StepView } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { buildPath, buildsetPath, logPath, namedPath } from './paths.ts';
import type { Key } from './queries.ts';

type SteppedBuild = WaterfallView['builds'][number] & Partial<Pick<BuildDetail, 'parts'>>;
type Patch = (build: SteppedBuild) => Partial<SteppedBuild>;

const GATHER_MS = 150;

/** The queries that say what waits and why, which nearly every event can change. */
const DISPATCH: Key[] = [['builders'], ['queue'], ['locks'], ['projects']];

/** Keeps the queries up to date with the master's events, at the cost of few requests. */
export class LiveCache {
  readonly #client: QueryClient;
  readonly #stale = new Set<Query>();
  readonly #outdated = new Map<string, QueryKey>();
  /** The patches not yet applied, by the path of their build. */
  readonly #patches = new Map<string, Patch[]>();
  #isWaterfallTouched = false;
  #scheduled = false;

  constructor(client: QueryClient) {
    this.#client = client;
  }

  apply(event: FarmEvent): void {
    // Steps and logs change too often to ask for their build each time.
    if (event.type === 'step') {
      this.#patchStep(event.build, event.step.name, () => event.step);
      this.#touchWaterfall();
    } else if (event.type === 'log') {
      // The waterfall shows only that a log exists, and the step's own event has said so.
      this.#patchStep(event.build, event.step, (step) => ({ ...step, logs: upsert(step.logs, event.log) }));
    } else if (event.type === 'builder') {
      for (const brief of event.builder.running) this.#patchBuild(brief, () => brief);
      this.#touchWaterfall();
    }

    const outdated = outdatedBy(event);
    for (const key of outdated === 'everything' ? [[]] : outdated) this.#outdate(key);
    if (event.type === 'build' && event.build.result !== null)
      this.#outdate(['trends', namedPath('builders', event.build.builder)] satisfies Key);
    this.#schedule();
  }

  #patchStep(reference: BuildReference, name: string, change: (step: StepView) => StepView): void {
    const patched = (steps: StepView[]): StepView[] =>
      steps.map((step) => (step.name === name ? change(step) : step));
    this.#patchBuild(reference, ({ steps, parts }) => ({
      steps: patched(steps),
      ...(parts && { parts: parts.map((part) => ({ ...part, steps: patched(part.steps) })) }),
    }));
  }

  #patchBuild(reference: BuildReference, patch: Patch): void {
    const path = buildPath(reference);
    this.#patches.set(path, [...(this.#patches.get(path) ?? []), patch]);
    // An answer already on its way may be older than this event, and would undo it.
    this.#markStale({ queryKey: ['build', path] satisfies Key, fetchStatus: 'fetching' });
  }

  #touchWaterfall(): void {
    this.#isWaterfallTouched = true;
    this.#markStale({ queryKey: ['waterfall'] satisfies Key, fetchStatus: 'fetching' });
  }

  #outdate(key: QueryKey): void {
    this.#outdated.set(JSON.stringify(key), key);
  }

  #markStale(filters: QueryFilters): void {
    for (const query of this.#client.getQueryCache().findAll(filters)) this.#stale.add(query);
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    setTimeout(() => this.#catchUp(), GATHER_MS);
  }

  #catchUp(): void {
    this.#scheduled = false;
    this.#applyPatches();
    for (const queryKey of this.#outdated.values()) this.#markStale({ queryKey });
    this.#outdated.clear();
    this.#refresh();
    if (this.#stale.size > 0) this.#schedule();
  }

  /** Applies all patches at once, so that a hundred running builds are drawn once and not a hundred times. */
  #applyPatches(): void {
    if (this.#patches.size === 0) return;
    const patched = <Build extends SteppedBuild>(build: Build): Build =>
      (this.#patches.get(buildPath(build)) ?? []).reduce(
        (each, patch) => ({ ...each, ...patch(each) }),
        build,
      );
    this.#update<BuildDetail>(['build'], patched);
    if (this.#isWaterfallTouched)
      this.#update<InfiniteData<WaterfallView>>(['waterfall'], (data) => ({
        ...data,
        pages: data.pages.map((page) => ({ ...page, builds: page.builds.map(patched) })),
      }));
    this.#patches.clear();
    this.#isWaterfallTouched = false;
  }

  #update<Data>(queryKey: Key, change: (data: Data) => Data): void {
    this.#client.setQueriesData<Data>({ queryKey, type: 'active' }, (data) => data && change(data));
  }

  #refresh(): void {
    for (const query of this.#stale) {
      // Restarting a request on every event would starve it under steady load, so let it finish first.
      if (query.state.fetchStatus === 'fetching') continue;
      this.#stale.delete(query);
      void this.#client.invalidateQueries({ queryKey: query.queryKey, exact: true });
    }
  }
}

function outdatedBy(event: FarmEvent): Key[] | 'everything' {
  switch (event.type) {
    case 'reset':
    case 'farm':
      return 'everything';
    case 'repository':
      return [['repositories'], ['projects']];
    case 'scheduler':
      return [['schedulers'], ['changes'], ['projects']];
    case 'reporter':
      return [['reporters']];
    case 'problems':
      return [['problems'], ['farm'], ['projects']];
    case 'culprit':
      return [['problems'], ['diff'], ['projects']];
    case 'change':
      return [['changes'], ['waterfall'], ['projects']];
    case 'buildset':
      return [['buildset', buildsetPath(event.buildset.id)], ['try']];
    case 'request':
      return [...DISPATCH, ['buildset', buildsetPath(event.request.buildset)], ['changes']];
    case 'lock':
      return DISPATCH;
    case 'builder':
      // A stop has no event of its own.
      return event.builder.running.some(({ stopping }) => stopping)
        ? [...DISPATCH, ['buildset'], ['history'], ['changes']]
        : DISPATCH;
    case 'worker':
    case 'missing':
      return [...DISPATCH, ['workers'], ['waterfall']];
    case 'build':
      // Every build and build set, since the event names neither its parent nor the sets merged into it.
      return [
        ...DISPATCH,
        ['build'],
        ['buildset'],
        ['history'],
        ['problems'],
        ['waterfall'],
        ['changes'],
        ['workers'],
      ];
    case 'step': {
      const logs = event.step.logs.map(({ name }): Key => [
        'log',
        logPath(event.build, event.step.name, name),
      ]);
      // A step that ends may have set properties, and the revision. A part's step may be new.
      const isOutdated = event.step.state === 'finished' || event.step.part !== null;
      const build: Key[] = isOutdated ? [['build', buildPath(event.build)], ['history']] : [];
      return [['builders'], ['findings', buildPath(event.build)], ...build, ...logs];
    }
    case 'log':
      return [['log', logPath(event.build, event.step, event.log.name)]];
  }
}

function upsert<Item extends { name: string }>(items: Item[], item: Item): Item[] {
  const index = items.findIndex(({ name }) => name === item.name);
  return index < 0 ? [...items, item] : items.with(index, item);
}
