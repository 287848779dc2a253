import pino from 'pino';
import { onTestFinished } from 'vitest';
import { builtIns } from '../built-ins.ts';
import type { Clock } from '../concurrency/clock.ts';
import { loadText } from '../config/load.ts';
import { buildLabel } from '../model/build-label.ts';
import type { Submission } from '../model/buildset.ts';
import type { NewChange } from '../model/source/change.ts';
import { hasLabels } from '../model/labels.ts';
import { workerOf } from '../model/machine-name.ts';
import type { Result } from '../model/result.ts';
import { SchedulerHost } from '../schedulers/scheduler-host.ts';
import type { Catalog, Configuration } from '../sdk/catalog.ts';
import type { Capacity } from '../sdk/on-demand.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import { openStore } from '../store/store.ts';
import { Dispatcher } from './dispatch/dispatcher.ts';
import type { Line } from './dispatch/line.ts';
import { HeldLocks } from './held-locks.ts';
import { Pauses } from './pauses.ts';
import { Queue } from './queue.ts';
import { Rebuilds } from './rebuilds.ts';
import { StepLocks } from './step-locks.ts';

class ManualClock implements Clock {
  private readonly timers = new Set<{ at: number; callback: () => void }>();

  constructor(public time: number) {}

  now(): number {
    return this.time;
  }

  after(ms: number, callback: () => void): () => void {
    const timer = { at: this.time + ms, callback };
    this.timers.add(timer);
    return () => this.timers.delete(timer);
  }

  /** Timers stand still meanwhile. */
  sleepUntil(time: string): void {
    for (const timer of this.timers) timer.at += Date.parse(time) - this.time;
    this.time = Date.parse(time);
  }

  /** Fires each timer at its own time. */
  runUntil(end: number): void {
    for (let next; (next = [...this.timers].sort((a, b) => a.at - b.at)[0]) && next.at <= end;) {
      this.timers.delete(next);
      this.time = next.at;
      next.callback();
    }
    this.time = end;
  }
}

interface QueueHarnessOptions {
  now?: string;
  functions?: Catalog['functions'];
}

const announce = (): void => undefined;

/** The real schedulers, queue and store. The test moves the clock, and says when each build ends. */
export class QueueHarness {
  readonly store = openStore(':memory:', announce);
  readonly offline = new Set<string>();
  readonly capacities = new Map<string, Capacity>();
  demand: Record<string, number> = {};
  readonly clock: ManualClock;
  configuration!: Configuration;
  pauses!: Pauses;
  heldLocks!: HeldLocks;
  stepLocks!: StepLocks;
  queue!: Queue;
  rebuilds!: Rebuilds;
  dispatcher!: Dispatcher;
  schedulers!: SchedulerHost;

  constructor(private readonly options: QueueHarnessOptions = {}) {
    this.clock = new ManualClock(Date.parse(options.now ?? '2027-01-04T12:00Z'));
    this.wire();
    onTestFinished(() => {
      this.dispatcher.close();
      this.store.close();
    });
  }

  static async open(config: string, options?: QueueHarnessOptions): Promise<QueueHarness> {
    const harness = new QueueHarness(options);
    await harness.configure(config);
    return harness;
  }

  async configure(config: string): Promise<void> {
    const loaded = await loadText('farm.yaml', config, {
      ...builtIns,
      functions: this.options.functions ?? {},
    });
    if (!loaded.ok) throw new Error(JSON.stringify(loaded.errors, null, 2));
    this.configuration = loaded.configuration;
    this.apply();
  }

  /** Keeps only the store. The master is down until the given time. */
  restart(at?: string): void {
    this.dispatcher.close();
    this.schedulers.close();
    if (at) this.clock.sleepUntil(at);
    this.wire();
    this.apply();
  }

  wait(seconds: number): void {
    this.clock.runUntil(this.clock.time + seconds * 1000);
  }

  waitUntil(time: string): void {
    this.clock.runUntil(Date.parse(time));
  }

  /** A second passes first, so that no two requests are equally old. */
  force(builders: string | string[], fields: Partial<Submission> = {}): number {
    this.wait(1);
    const id = this.queue.submit({ builders: [builders].flat(), reason: 'forced', ...fields });
    this.dispatch();
    return id;
  }

  commit(revision: string, fields: Partial<NewChange> = {}): void {
    const branch = fields.branch === undefined ? 'main' : fields.branch;
    const blank = {
      repository: null,
      who: 'tester',
      category: null,
      files: ['a.c'],
      comments: '',
      committedAt: 0,
    };
    const change = {
      ...blank,
      revision,
      branch,
      onDefaultBranch: branch === 'main' || branch === null,
      ...fields,
    };
    this.schedulers.onChange(this.store.changes.add(change, this.clock.now()));
    this.wait(0);
    this.dispatch();
  }

  /** Takes a label, such as "full #1". */
  build(label: string): Build {
    this.dispatch();
    const [builder, number] = label.split(' #');
    const build = this.store.builds.find(builder, Number(number));
    if (!build) throw new Error(`${label} has not started.`);
    return build;
  }

  finish(label: string, result: Result = 'success'): void {
    this.end(this.build(label), result, '');
    this.dispatch();
  }

  running(): string[] {
    this.dispatch();
    return this.store.builds.running().map(buildLabel);
  }

  /** Each queued request as "builder: why", next first. */
  waiting(): string[] {
    const line = this.dispatch();
    return line
      .firstRequests(Infinity)
      .map((id) => `${this.store.requests.get(id).builder}: ${line.ofRequest(id).reasons().join('; ')}`);
  }

  /** Every build set so far, with the revisions of its changes. */
  sets(scheduler?: string): (Buildset & { changes: (string | null)[]; at: string })[] {
    const { buildsets, changes } = this.store;
    const all = [];
    for (let set; (set = buildsets.find(all.length + 1));) {
      const revisions = buildsets.changeIds(set.id).map((id) => changes.get(id).revision);
      all.push({
        ...set,
        changes: revisions,
        at: `${new Date(set.submittedAt).toISOString().slice(0, 16)}Z`,
      });
    }
    return all.filter((set) => scheduler === undefined || set.scheduler === scheduler);
  }

  /** Runs rounds until none is due. */
  private dispatch(): Line {
    while (this.dispatcher['rounds'].isDue) this.dispatcher.flush();
    return this.dispatcher.line();
  }

  private end(build: Build, result: Result, text: string): void {
    this.heldLocks.releaseBuild(build.id, false);
    this.store.builds.finish(build, { result, text, finishedAt: this.clock.now() });
    this.queue.settle(build, result);
  }

  private apply(): void {
    this.schedulers.configure(this.configuration);
    this.queue.cancelOrphans();
    this.dispatcher.open();
    this.wait(0);
  }

  private wire(): void {
    const { store, clock } = this;
    const shared = { store, clock, announce, log: pino({ enabled: false }) };
    const wake = (): void => this.dispatcher.wake();
    this.pauses = new Pauses(store.settings, announce, wake);
    this.heldLocks = new HeldLocks(store.holdings, clock, announce, wake);
    this.stepLocks = new StepLocks(store.requests, this.heldLocks, wake);
    this.queue = new Queue(store, clock, () => this.configuration.farm, {
      onChanged: wake,
      onSubmitted: () => undefined,
      onFinished: (buildset) => this.schedulers.onBuildsetFinished(buildset),
    });
    this.rebuilds = new Rebuilds(store, this.queue, () => this.configuration.farm);
    this.schedulers = new SchedulerHost({ ...shared, submit: (submission) => this.queue.submit(submission) });
    this.dispatcher = new Dispatcher({
      vacancies: { all: () => [] },
      onJoined: () => undefined,
      listener: { onStarted: () => undefined },
      holdsBack: () => false,
      ...shared,
      queue: this.queue,
      pauses: this.pauses,
      heldLocks: this.heldLocks,
      stepLocks: this.stepLocks,
      configuration: () => this.configuration,
      fits: (machine, requires = []) => {
        const worker = this.configuration.farm.workers.get(workerOf(machine));
        return worker !== undefined && hasLabels(requires, worker.labels);
      },
      isOnline: (worker) => !this.offline.has(worker),
      unavailability: (worker) => (this.offline.has(worker) ? 'offline' : undefined),
      capacityOf: (worker) => this.capacities.get(worker),
      onDemand: (demand) => (this.demand = Object.fromEntries(demand)),
      start: (build, error) => error && this.end(build, 'exception', error),
    });
  }
}

/** A farm.yaml with the workers a and b. Each builder runs on a and has one step, unless it says otherwise. */
export function farmOf(builders: Record<string, object>, sections: object = {}): string {
  const complete = Object.entries(builders).map(([name, options]) => [
    name,
    { workers: ['a'], steps: [{ command: 'true' }], ...options },
  ]);
  const workers = { a: { type: 'local' }, b: { type: 'local' } };
  return JSON.stringify({ workers, builders: Object.fromEntries(complete), ...sections }, null, 1);
}
