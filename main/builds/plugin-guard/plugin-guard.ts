import type { Logger } from 'pino';
import { buildLabel } from '../../model/build-label.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import type { Step, StepOutcome, StepType } from '../../sdk/step.ts';
import type { Store } from '../../store/store.ts';
import { Interruption } from '../interruption.ts';
import { type Streak, assignBlame } from './blame.ts';
import { CallTracker, type PluginCode } from './call-tracker.ts';
import { takeLastCall } from './marker.ts';

interface Deps {
  readonly markerFile: string;
  readonly builtIns: Catalog;
  readonly store: Pick<Store, 'settings' | 'builds'>;
  readonly log: Logger;
}

/** Code that brought a master down in a build, and that the build must not call again. */
interface Ban {
  readonly build: number;
  readonly code: string;
  readonly message: string;
}

type Callback = (...args: never[]) => unknown;

/** Keeps a plugin that hangs or crashes the master in a build from doing so again after the restart. */
export class PluginGuard {
  private readonly bans: readonly Ban[];
  /** The tracker starts a thread, so it is made only when a build first calls a plugin. */
  private started: CallTracker | undefined;

  constructor(private readonly deps: Deps) {
    this.bans = reviewLastCrash(deps);
  }

  /** The catalog as one build is to use it, with every call into a plugin tracked. */
  catalogFor(build: number, catalog: Catalog): Catalog {
    const guardAll = <Entry>(
      section: 'steps' | 'functions',
      entries: Readonly<Record<string, Entry>>,
      guard: (entry: Entry, code: PluginCode) => Entry,
    ): Record<string, Entry> =>
      Object.fromEntries(
        Object.entries(entries).map(([name, entry]) => {
          if (Object.hasOwn(this.deps.builtIns[section], name)) return [name, entry];
          const code = { build, name: `${section === 'steps' ? 'step' : 'function'} "${name}"`, calls: 0 };
          return [name, guard(entry, code)];
        }),
      );
    return {
      ...catalog,
      steps: guardAll('steps', catalog.steps, (type, code) => this.guardStep(type, code)),
      functions: guardAll('functions', catalog.functions, (callback, code) => this.guard(callback, code)),
    };
  }

  async close(): Promise<void> {
    await this.started?.close();
  }

  private get tracker(): CallTracker {
    const { markerFile, log } = this.deps;
    return (this.started ??= new CallTracker(markerFile, (err) =>
      log.error({ err }, "The plugins' watchdog failed"),
    ));
  }

  private guard<Args extends unknown[], Value>(
    callback: (...args: Args) => Value,
    code: PluginCode,
  ): (...args: Args) => Value {
    const ban = this.bans.find((each) => each.build === code.build && each.code === code.name);
    return (...args) => {
      if (ban) throw new Interruption('exception', ban.message);
      return this.tracker.inside(code, () => callback(...args));
    };
  }

  private guardStep(type: StepType, code: PluginCode): StepType {
    const run = type.run && this.guard(type.run.bind(type), code);
    return {
      ...type,
      ...(type.actsOutside && { actsOutside: type.actsOutside.bind(type) }),
      ...(type.plan && { plan: this.guard(type.plan.bind(type), code) }),
      ...(run && {
        run: (step: Step) =>
          new Promise<StepOutcome>((resolve, reject) => {
            this.tracker.followUntil(step.signal);
            code.fail = reject;
            Promise.resolve(run(this.boundary(step, code))).then(resolve, reject);
          }),
      }),
    };
  }

  /** A step's methods are the master's code, and the callbacks that are passed to them are the plugin's. */
  private boundary<Api extends object>(api: Api, code: PluginCode): Api {
    const guardArgument = (argument: unknown): unknown =>
      typeof argument === 'function' ? this.guard(argument as Callback, code) : argument;
    return new Proxy(api, {
      get: (target, key) => {
        const member: unknown = Reflect.get(target, key);
        if (key === 'worker' || key === 'artifacts') return this.boundary(member as object, code);
        if (typeof member !== 'function') return member;
        return (...args: unknown[]) =>
          this.tracker.outside((): unknown => Reflect.apply(member, target, args.map(guardArgument)));
      },
    });
  }
}

/** Returns the bans of the running builds, and adds one if a plugin ended the previous master. */
function reviewLastCrash({ markerFile, store, log }: Deps): Ban[] {
  const stored = store.settings.of<{ bans: Ban[]; streak?: Streak }>('pluginCrashes');
  const earlier = stored.get();
  const last = takeLastCall(markerFile);
  if (!earlier && !last) return [];

  const running = new Map(store.builds.running().map((build) => [build.id, build]));
  const bans = earlier?.bans.filter(({ build }) => running.has(build)) ?? [];
  const { reason, streak } = last ? assignBlame(last, earlier?.streak) : {};
  const build = last && running.get(last.build);
  if (build && reason) {
    const message = `The plugin's ${last.code} ${reason}, so this build does not call it again.`;
    bans.push({ build: build.id, code: last.code, message });
    log.error(`${buildLabel(build)}: ${message}`);
  }
  if (bans.length > 0 || streak) stored.set({ bans, streak });
  else if (earlier) stored.delete();
  return bans;
}
