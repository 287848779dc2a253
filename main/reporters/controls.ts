import { stopByUser } from '../builds/stop-by-user.ts';
import type { Clock } from '../concurrency/clock.ts';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import { progressText } from '../model/build-state.ts';
import type { Submission } from '../model/buildset.ts';
import type { BuilderDefinition, Farm, ReportFilter } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { withNeeds } from '../planner/plan.ts';
import { forceSubmission } from '../queue/force.ts';
import type { Controls, Requester, PastBuild } from '../sdk/controls.ts';
import { lastBuildOf } from '../status/builder-status.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { covers } from './filter.ts';
import { buildUrl } from './links.ts';

/** The engine's state and actions that a reporter may use. */
export interface EngineControls {
  isPaused(builder: string): boolean;
  isOnline(worker: string): boolean;
  submit(submission: Submission): number;
  stop(build: Build, reason: string): void;
}

export type ControlsStore = Pick<
  Store,
  'audit' | 'builds' | 'refs' | 'requests' | 'transaction' | 'verdicts'
>;

interface Deps {
  readonly store: ControlsStore;
  readonly clock: Clock;
  readonly engineControls: EngineControls;
  farm(): Farm;
  farmUrl(): string;
  /** The reporter's current filter, which can change while the reporter stays open. */
  filter(): ReportFilter;
}

export function createControls(deps: Deps): Controls {
  const { store, clock, engineControls } = deps;
  const covered = (): BuilderDefinition[] =>
    [...deps.farm().builders.values()].filter(({ name, category }) => covers(deps.filter(), name, category));
  const builders = (): string[] => covered().map(({ name }) => name);

  function named(name: string): BuilderDefinition {
    const builder = deps.farm().builders.get(name);
    if (builder && covers(deps.filter(), name, builder.category)) return builder;
    throw new UserError('missing', noSuch('builder', name, builders()));
  }

  function running({ name }: BuilderDefinition): Build[] {
    return store.builds.running().filter((build) => build.builder === name && policyOf(build).belongsToRef);
  }

  function last({ name }: BuilderDefinition): PastBuild | null {
    const build = lastBuildOf(store, name);
    if (!build?.result || build.finishedAt === null) return null;
    const { number, branch, result, text, finishedAt } = build;
    return { number, branch, result, text, finishedAt, url: buildUrl(deps.farmUrl(), build) };
  }

  function record({ who, address }: Requester, action: string, subject: string): void {
    store.audit.add({ who, address, action, subject }, clock.now());
  }

  return {
    url: () => deps.farmUrl(),
    builders,
    needsOf: (name) => withNeeds([name], deps.farm().builders).filter((each) => each !== name),
    standing(name) {
      const builder = named(name);
      const isOffline = !builder.workers.some((worker) => engineControls.isOnline(worker));
      return {
        obstacle: engineControls.isPaused(name) ? 'paused' : isOffline ? 'offline' : null,
        queued: store.requests.countQueued(name),
        running: running(builder).map((build) => {
          const { number, buildset, startedAt, eta } = build;
          const step = progressText({ ...build, stopping: build.stopReason !== null });
          return { number, buildset, step, startedAt, eta, url: buildUrl(deps.farmUrl(), build) };
        }),
        last: last(builder),
      };
    },
    force(names, requester) {
      const user = { name: requester.who, role: 'force' } as const;
      const submission = forceSubmission(names.map(named), user, { reason: requester.reason });
      return store.transaction(() => {
        record(requester, 'Force a builder', names.join(' '));
        return engineControls.submit(submission);
      });
    },
    stop: (name, requester) =>
      store.transaction(() =>
        running(named(name)).map((build) => {
          record(requester, 'Stop a build', `${name} ${build.number}`);
          const options = { reason: requester.reason, keepCleanUp: true };
          stopByUser({ store, runner: engineControls }, build, requester.who, options);
          return build.number;
        }),
      ),
  };
}
