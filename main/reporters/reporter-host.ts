import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { SlowPattern } from '../../agent/protocol/pattern-limit.ts';
import type { Clock } from '../concurrency/clock.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import { messageOf } from '../errors/user-error.ts';
import type { Farm, ReporterDefinition, ReportFilter } from '../model/farm.ts';
import { toTime } from '../model/views/fields.ts';
import type { ReporterTest, ReporterView } from '../model/views/farm/reporter.ts';
import { callFunction, type Configuration, lookUp } from '../sdk/catalog.ts';
import type { ReportEvent, Report } from '../sdk/report.ts';
import type { Reporter, ReporterType } from '../sdk/reporter.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import type { Store } from '../store/store.ts';
import { logsOf } from './build-logs.ts';
import { type ControlsStore, createControls, type EngineControls } from './controls.ts';
import { filterInWords, isToBeRepeated, passes } from './filter.ts';
import { OutboxSender } from './outbox-sender.ts';
import { ReporterSecrets } from './reporter-secrets.ts';

export interface HostDeps {
  /** The folder of `farm.yaml`. */
  readonly home: string;
  readonly store: ControlsStore & Pick<Store, 'logs' | 'outbox' | 'steps'>;
  readonly clock: Clock;
  readonly log: Logger;
  readonly readSecret: SecretReader;
  readonly engineControls: EngineControls;
  configuration(): Configuration;
  /** The address of the farm's pages, for the links in reports. */
  farmUrl(): string;
}

interface Hosted {
  readonly definition: ReporterDefinition;
  readonly type: ReporterType;
  readonly reporter: Reporter<unknown>;
  readonly sender: OutboxSender;
}

export const MAX_PENDING = 1000;

/** Keeps each reporter open, and puts into the outbox what each should hear. */
export class ReporterHost {
  private hosted = new Map<string, Hosted>();
  private stopping: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(private readonly deps: HostDeps) {}

  get isEmpty(): boolean {
    return this.hosted.size === 0;
  }

  /** A reporter whose type and own options are as before stays open. */
  configure(): void {
    const { farm, catalog } = this.deps.configuration();
    const isKept = ({ definition: { name, options }, type }: Hosted): boolean => {
      const next = farm.reporters.get(name);
      return (
        !!next && lookUp(catalog.reporters, next.type) === type && isDeepStrictEqual(next.options, options)
      );
    };
    const before = this.hosted;
    this.retire([...before.values()].filter((hosted) => !isKept(hosted)));
    this.hosted = new Map();
    for (const [name, definition] of farm.reporters) {
      const earlier = before.get(name);
      const hosted = earlier && isKept(earlier) ? { ...earlier, definition } : this.host(definition);
      this.hosted.set(name, hosted);
    }
    this.deps.store.outbox.keepOnly([...farm.reporters.values()]);
  }

  /** Puts an event into the outbox of each reporter that wants it. Call it inside the transaction that records it. */
  publish(event: ReportEvent): void {
    const { outbox } = this.deps.store;
    const report = this.reportOf(event);
    for (const hosted of this.hosted.values()) {
      const { definition, sender } = hosted;
      if (!isWanted(hosted, report)) continue;
      outbox.add(definition, report);
      if (outbox.trim(definition.name, MAX_PENDING))
        sender.warn(`Over ${MAX_PENDING} reports are waiting, so the oldest are dropped.`);
      sender.wake();
    }
  }

  test(name: string): Promise<ReporterTest> {
    return this.named(name).sender.test(this.reportOf({ kind: 'test' }));
  }

  retry(name: string): void {
    this.named(name).sender.retryNow();
  }

  discard(name: string): void {
    const { sender } = this.named(name);
    this.deps.store.outbox.trim(name, 0);
    sender.retryNow();
  }

  names(): string[] {
    return [...this.hosted.keys()];
  }

  view(name: string): ReporterView {
    const { outbox } = this.deps.store;
    const { definition, type, sender } = this.named(name);
    const { sentAt, error, errorAt, isFailing } = outbox.recordOf(name);
    const pending = outbox.count(name);
    return {
      name,
      type: definition.type,
      summary: type.summary(definition.options),
      filter: filterInWords(definition.filter),
      state: isFailing ? 'failing' : sentAt === null ? 'unused' : 'working',
      pending,
      retryAt: toTime(pending > 0 ? sender.retryAt : null),
      sentAt: toTime(sentAt),
      error,
      errorAt: toTime(errorAt),
    };
  }

  async close(): Promise<void> {
    this.retire([...this.hosted.values()]);
    this.hosted.clear();
    await this.stopping;
    this.closing.abort();
  }

  private named(name: string): Hosted {
    const hosted = this.hosted.get(name);
    if (!hosted) throw missingEntry('reporter', name, this.hosted.keys());
    return hosted;
  }

  private retire(leaving: readonly Hosted[]): void {
    this.stopping = Promise.all([this.stopping, ...leaving.map(({ sender }) => sender.stop())]);
  }

  private reportOf(event: ReportEvent): Report {
    const { deps } = this;
    const farm = { name: deps.configuration().farm.project.name, url: deps.farmUrl() };
    return { ...event, id: randomUUID(), at: toTime(deps.clock.now()), farm };
  }

  private host(definition: ReporterDefinition): Hosted {
    const { deps } = this;
    const { home, store, clock, log } = deps;
    const { name, options } = definition;
    const type = lookUp(deps.configuration().catalog.reporters, definition.type);
    const secrets = new ReporterSecrets((secret) =>
      deps.readSecret(deps.configuration().farm.secrets.get(secret) ?? { name: secret }, this.closing.signal),
    );
    const farm = (): Farm => deps.configuration().farm;
    const filter = (): ReportFilter => (this.hosted.get(name)?.definition ?? definition).filter;
    const reporter: Reporter<unknown> = {
      ...{ name, options, home, farm },
      reveal: (text) => secrets.reveal(text),
      call: (functionName, ...args) => callFunction(deps.configuration().catalog, functionName, ...args),
      logsOf: (build) => logsOf(store, build),
      warn: (message) => sender.warn(message),
      recover: () => sender.recover(),
      passes(report) {
        try {
          return passes(filter(), report);
        } catch (error) {
          if (!(error instanceof SlowPattern)) throw error;
          sender.warn(`A build was reported whatever its branch. ${error.message}`);
          return passes({ ...filter(), branches: null }, report);
        }
      },
      state: store.outbox.stateOf(name),
      controls: createControls({
        store,
        clock,
        farm,
        filter,
        engineControls: deps.engineControls,
        farmUrl: () => deps.farmUrl(),
      }),
    };
    const sender: OutboxSender = new OutboxSender({
      ...{ name, store, clock, log },
      previousStopped: this.stopping,
      open: () => type.open(reporter),
      mask: (text) => secrets.mask(text),
    });
    return { definition, type, reporter, sender };
  }
}

function isWanted({ type, reporter }: Hosted, report: Report): boolean {
  if (isToBeRepeated(report) && !type.hearsEveryEnd) return false;
  if (report.kind === 'commit' && !type.hearsCommits) return false;
  try {
    if (type.awaits?.(report, reporter)) return true;
    if (!reporter.passes(report)) return false;
    return type.wants ? type.wants(report, reporter) : report.kind === 'finished';
  } catch (error) {
    reporter.warn(`Its "wants" threw, so a report was left out: ${messageOf(error)}`);
    return false;
  }
}
