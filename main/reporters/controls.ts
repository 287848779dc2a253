import type { Submission } from '../model/buildset.ts';
import type { Clock } from '../model/clock.ts';
import type { Controls, Order, PastBuild } from '../model/controls.ts';
import type { BuilderDefinition, Farm, ReportFilter } from '../model/farm.ts';
import { noSuch } from '../model/nearest-name.ts';
import { withParameters } from '../model/parameter.ts';
import { policyOf } from '../model/policy.ts';
import { Refusal } from '../model/refusal.ts';
import type { Build } from '../store/builds.ts';
import type { Store } from '../store/store.ts';
import { covers } from './filter.ts';
import { buildUrl } from './links.ts';

/** What of the engine a reporter may act on. */
export interface Levers {
  isPaused(builder: string): boolean;
  isOnline(worker: string): boolean;
  submit(submission: Submission): number;
  stop(build: Build, reason: string): void;
}

interface Parts {
  readonly store: Store;
  readonly clock: Clock;
  readonly levers: Levers;
  farm(): Farm;
  farmUrl(): string;
  /** As it is now, since it can change while the reporter stays open. */
  filter(): ReportFilter;
}

export function createControls(parts: Parts): Controls {
  const { store, clock, levers } = parts;
  const covered = (): BuilderDefinition[] =>
    [...parts.farm().builders.values()].filter(({ name, category }) =>
      covers(parts.filter(), name, category),
    );
  const builders = (): string[] => covered().map(({ name }) => name);

  function named(name: string): BuilderDefinition {
    const builder = parts.farm().builders.get(name);
    if (builder && covers(parts.filter(), name, builder.category)) return builder;
    throw new Refusal('missing', noSuch('builder', name, builders()));
  }

  function running({ name }: BuilderDefinition): Build[] {
    return store.builds.running().filter((build) => build.builder === name && policyOf(build).belongsToRef);
  }

  function last({ name }: BuilderDefinition): PastBuild | null {
    const build = store.builds.lastVerdict(name);
    if (!build?.result || build.finishedAt === null) return null;
    const { number, branch, result, text, finishedAt } = build;
    return { number, branch, result, text, finishedAt, url: buildUrl(parts.farmUrl(), build) };
  }

  function record({ who, address }: Order, action: string, subject: string): void {
    store.audit.add({ who, address, action, subject }, clock.now());
  }

  return {
    url: () => parts.farmUrl(),
    builders,
    standing(name) {
      const builder = named(name);
      const isOffline = !builder.workers.some((worker) => levers.isOnline(worker));
      return {
        obstacle: levers.isPaused(name) ? 'paused' : isOffline ? 'offline' : null,
        queued: store.requests.countQueued(name),
        running: running(builder).map((build) => {
          const { number, buildset, text: step, startedAt, eta } = build;
          return { number, buildset, step, startedAt, eta, url: buildUrl(parts.farmUrl(), build) };
        }),
        last: last(builder),
      };
    },
    force(names, order) {
      const properties = withParameters(
        names.flatMap((name) => named(name).parameters),
        {},
      );
      return store.transaction(() => {
        record(order, 'Force a builder', names.join(' '));
        return levers.submit({ builders: names, owner: order.who, reason: order.reason, properties });
      });
    },
    stop: (name, order) =>
      store.transaction(() =>
        running(named(name)).map((build) => {
          record(order, 'Stop a build', `${name} ${build.number}`);
          levers.stop(build, order.reason);
          return build.number;
        }),
      ),
  };
}
