import { abortable } from '../../concurrency/abortable.ts';
import { systemClock } from '../../concurrency/clock.ts';
import type { WorkerAccess, Scaling } from '../../model/farm.ts';
import { lookUp } from '../../sdk/catalog.ts';
import {
  type Instance,
  isOnDemand,
  type ListedInstance,
  type OnDemandType,
  type ProviderContext,
} from '../../sdk/on-demand.ts';
import type { WorkerType } from '../../sdk/transport.ts';
import { inWords } from '../../text/durations.ts';
import { processChannel } from '../process-channel.ts';
import { runProgram } from './run-program.ts';
import { watchdogScript, tieToWatchdog } from './watchdog.ts';

export interface BackendDeps {
  readonly home: string;
  readonly farmId: string;
  types(): Readonly<Record<string, WorkerType>>;
  reveal(text: string, signal: AbortSignal): Promise<string>;
}

const LIST_MS = 60_000;
const STOP_MS = 5 * 60_000;

/** These options say how instances are managed, not what an instance is, so changing them replaces no instance. */
const MANAGING = new Set<string>(['maxInstances', 'buildWaitTimeout', 'startTimeout']);

/** A provider together with one set of options. No call waits for ever, whatever a plugin does. */
export class Backend {
  /** The same for two backends whose instances are alike. */
  readonly key: string;

  constructor(
    readonly type: string,
    readonly options: unknown,
    private readonly deps: BackendDeps,
    /** The last value of each template that names a secret. All backends of one worker share this map. */
    private readonly revealed: Map<string, string>,
  ) {
    const shaping = Object.entries(options as object).filter(([option]) => !MANAGING.has(option));
    this.key = JSON.stringify([type, shaping.filter(([, value]) => value !== undefined)]);
  }

  /** The same for two workers that would switch off the same machine. */
  get switchKey(): string | undefined {
    const { stop } = this.options as { stop?: unknown };
    return stop === undefined ? undefined : JSON.stringify(stop);
  }

  /** The timeout with which this backend's instances were started, whatever `farm.yaml` says by now. */
  get abandonTimeout(): number | undefined {
    return (this.options as { abandonTimeout?: number }).abandonTimeout;
  }

  get listLagMs(): number {
    return (this.provider.listLag ?? 0) * 1000;
  }

  get lifetimeMs(): number {
    return (this.provider.lifetime?.(this.options) ?? Infinity) * 1000;
  }

  sharesAddressWith({ type, options }: WorkerAccess): boolean {
    const workerType = type === this.type ? this.deps.types()[type] : undefined;
    return workerType !== undefined && workerType.address(options) === workerType.address(this.options);
  }

  async start(name: string, { startTimeout, abandonTimeout }: Scaling, signal: AbortSignal): Promise<string> {
    const watchdog = abandonTimeout === null ? '' : watchdogScript(name, { startTimeout, abandonTimeout });
    const launch = {
      ...this.context(signal),
      reveal: (text: string) => this.reveal(text, signal),
      name,
      keeper: watchdog,
    };
    const id: unknown = await abortable(this.provider.start(this.options, launch), signal);
    if (typeof id === 'string') return id;
    throw new Error(`The start function of "${this.type}" must give the instance's id, as text.`);
  }

  /** The type of worker that one instance is. */
  typeOf(instance: Instance, hasWatchdog: boolean): WorkerType {
    return {
      ...lookUp(this.deps.types(), this.type),
      connect: async (_options, attempt) => {
        const context = { ...this.context(attempt.signal), ...attempt };
        const link = await this.provider.connect(this.options, instance, context);
        if (hasWatchdog) tieToWatchdog(link, instance.name);
        return link;
      },
    };
  }

  stop(instance: Instance, signal: AbortSignal): Promise<void> {
    return this.within(STOP_MS, signal, (context) => this.provider.stop(this.options, instance, context));
  }

  /** Undefined if the provider keeps no list. */
  async list(signal: AbortSignal): Promise<ListedInstance[] | undefined> {
    const listed = await this.within(LIST_MS, signal, async (context) =>
      this.provider.list?.(this.options, context),
    );
    // A label is not proof: a user's own container inherits it from an image that was made of an instance.
    return listed?.filter(({ name }) => name.startsWith(`headrace-${this.deps.farmId}-`));
  }

  private get provider(): OnDemandType['provider'] {
    const type = lookUp(this.deps.types(), this.type);
    if (!isOnDemand(type)) throw new Error(`Workers of type "${this.type}" are no longer started on demand.`);
    return type.provider;
  }

  private async reveal(text: string, signal: AbortSignal): Promise<string> {
    const value = await this.deps.reveal(text, signal);
    this.revealed.set(text, value);
    return value;
  }

  private context(signal: AbortSignal): ProviderContext {
    const { home, farmId } = this.deps;
    return {
      home,
      farmId,
      signal,
      // A secret may be removed with its worker, whose instances must still be stopped, so its last value serves.
      reveal: (text) =>
        this.reveal(text, signal).catch(
          (error: unknown) => this.revealed.get(text) ?? Promise.reject(error as Error),
        ),
      run: (command, input) => runProgram(command, { home, signal }, input),
      shellThrough: (command) => ({ to: 'shell', channel: processChannel(command, { cwd: home }) }),
    };
  }

  private async within<Value>(
    ms: number,
    outer: AbortSignal,
    call: (context: ProviderContext) => Promise<Value>,
  ): Promise<Value> {
    const late = new AbortController();
    const cancel = systemClock.after(ms, () =>
      late.abort(new Error(`There was no answer in ${inWords(ms)}.`)),
    );
    const signal = AbortSignal.any([outer, late.signal]);
    try {
      signal.throwIfAborted();
      return await abortable(call(this.context(signal)), signal);
    } finally {
      cancel();
    }
  }
}
