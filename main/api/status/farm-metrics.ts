import type { Clock } from '../../concurrency/clock.ts';
import { isPass, type Result, results } from '../../model/result.ts';
import type { Dispatcher } from '../../queue/dispatch/dispatcher.ts';
import { lastBuildOf, verdictOfBuilder } from '../../status/builder-status.ts';
import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';
import type { Presenter } from '../views/presenter.ts';
import { presentLock } from '../views/waiting.ts';
import { heading, Histogram, sample } from './prometheus.ts';

export interface MetricsDeps {
  readonly store: Pick<Store, 'refs' | 'verdicts' | 'builds' | 'holdings' | 'requests' | 'steps'>;
  readonly clock: Clock;
  readonly presenter: Presenter;
  readonly dispatcher: Pick<Dispatcher, 'line' | 'settled'>;
}

/** A gauge's value. Undefined leaves the sample out. */
type Reading = number | boolean | undefined;

const PREFIX = 'headrace_';
const SECONDS = [1, 5, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 14_400];

interface BuilderTotals {
  readonly builds: Partial<Record<Result, number>>;
  readonly durations: Histogram;
  readonly waits: Histogram;
}

/** Gauges are read at each scrape. Counters and histograms are of the builds since the master started. */
export class FarmMetrics {
  private readonly totals = new Map<string, BuilderTotals>();

  constructor(private readonly deps: MetricsDeps) {}

  count({ builder, result, submittedAt, startedAt, finishedAt }: Build): void {
    if (result === null || finishedAt === null) return;
    const totals = this.totals.get(builder) ?? {
      builds: {},
      durations: new Histogram(SECONDS),
      waits: new Histogram(SECONDS),
    };
    this.totals.set(builder, totals);
    totals.builds[result] = (totals.builds[result] ?? 0) + 1;
    totals.durations.observe(Math.max(0, finishedAt - startedAt) / 1000);
    totals.waits.observe(Math.max(0, startedAt - submittedAt) / 1000);
  }

  *scrape(): Generator<string> {
    yield* this.histograms('build_duration_seconds', 'How long builds ran.', 'durations');
    yield* this.histograms('build_wait_seconds', 'How long builds waited to start.', 'waits');
    yield* this.buildCounts();
    yield* this.builderGauges();
    yield* this.resourceGauges();
    yield* this.masterGauges();
  }

  private *histograms(name: string, help: string, kind: 'durations' | 'waits'): Generator<string> {
    yield heading(PREFIX + name, 'histogram', help);
    for (const [builder, totals] of this.totals) yield totals[kind].samples(PREFIX + name, { builder });
  }

  private *buildCounts(): Generator<string> {
    const name = `${PREFIX}builds_total`;
    yield heading(name, 'counter', 'Finished builds, tries included.');
    // Counts of zero are written too, since Prometheus's rate() misses the first increase of a new series.
    for (const builder of new Set([
      ...this.deps.presenter.definitions.builders.keys(),
      ...this.totals.keys(),
    ]))
      for (const result of results)
        yield sample(name, { builder, result }, this.totals.get(builder)?.builds[result] ?? 0);
  }

  private *builderGauges(): Generator<string> {
    const { store, presenter } = this.deps;
    const each = gaugesOf('builder', presenter.definitions.builders);
    const running = Map.groupBy(store.builds.running(), ({ builder }) => builder);
    yield* each('passing', '1 if its verdict on the default branch is a pass.', ({ name }) => {
      const last = verdictOfBuilder(store, name);
      return last && isPass(last.result);
    });
    yield* each('last_build_timestamp_seconds', 'When the build of that verdict ended.', ({ name }) => {
      const last = lastBuildOf(store, name);
      return last && (last.finishedAt ?? 0) / 1000;
    });
    yield* each('running_builds', 'Builds that run.', ({ name }) => running.get(name)?.length ?? 0);
    yield* each('queued_requests', 'Requests that wait.', ({ name }) => store.requests.countQueued(name));
  }

  private *resourceGauges(): Generator<string> {
    const { store, presenter, dispatcher } = this.deps;
    const eachWorker = gaugesOf('worker', presenter.definitions.workers);
    const eachLock = gaugesOf('lock', presenter.definitions.locks);
    const eachRepository = gaugesOf('repository', presenter.polled);
    yield* eachWorker(
      'online',
      '1 if it is online.',
      (worker) => presenter.worker(worker).state === 'online',
    );
    yield* eachWorker('running_builds', 'Builds that run on it.', ({ name }) =>
      store.builds.countRunning('worker', name),
    );
    yield* eachLock(
      'holders',
      'Builds and steps that hold it.',
      (lock) => presentLock(store, lock, dispatcher.line()).holders.length,
    );
    yield* eachLock('waiters', 'Requests and steps that wait for it.', ({ name }) =>
      dispatcher.line().countWaiters(name),
    );
    yield* eachRepository(
      'poll_failing',
      '1 if its last poll failed.',
      (repository) => presenter.repository(repository).error !== null,
    );
  }

  private *masterGauges(): Generator<string> {
    const { store, clock, presenter } = this.deps;
    const { paused, diskFull, configErrors } = presenter.farm();
    const now = clock.now();
    const longestWait = (now - (store.requests.queuedSince() ?? now)) / 1000;
    yield gauge('queue_longest_wait_seconds', 'How long the oldest request has waited.', longestWait);
    yield gauge('paused', '1 if the farm is paused.', paused);
    yield gauge('disk_full', "1 if builds wait for free space on the master's disk.", diskFull !== null);
    yield gauge('config_errors', 'Errors in farm.yaml.', configErrors.length);
    yield gauge('resident_memory_bytes', "The master's memory.", process.memoryUsage.rss());
    yield gauge('start_time_seconds', 'When the master started.', performance.timeOrigin / 1000);
  }
}

function gauge(name: string, help: string, value: number | boolean): string {
  return heading(PREFIX + name, 'gauge', help) + sample(PREFIX + name, {}, Number(value));
}

/** Writes gauges that have a sample for each entry of a section of `farm.yaml`. */
function gaugesOf<Entry>(
  label: string,
  entries: ReadonlyMap<string, Entry>,
): (suffix: string, help: string, read: (entry: Entry) => Reading) => Generator<string> {
  return function* (suffix, help, read) {
    const name = `${PREFIX}${label}_${suffix}`;
    yield heading(name, 'gauge', help);
    for (const [key, entry] of entries) {
      const value = read(entry);
      yield value === undefined ? '' : sample(name, { [label]: key }, Number(value));
    }
  };
}
