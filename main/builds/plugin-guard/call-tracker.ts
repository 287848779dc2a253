import { createHook, executionAsyncResource } from 'node:async_hooks';
import { Marker } from './marker.ts';
import { Watchdog } from './watchdog.ts';

/** A plugin's step type or function, as one build uses it. */
export interface PluginCode {
  readonly build: number;
  readonly name: string;
  calls: number;
  /** Ends the step that is running this code, if there is one. */
  fail?: (error: Error) => void;
}

const EXITS = ['exit', 'abort'] as const;

/**
 * Tracks which plugin's code is running on the main thread, and tells the marker and the watchdog. It also keeps
 * that code from calling `process.exit`.
 */
export class CallTracker {
  private readonly marker: Marker;
  private readonly watchdog: Watchdog;
  private readonly stack: (PluginCode | undefined)[] = [];
  /** The plugin's code to which new promises and timers belong, if any. */
  private creator: PluginCode | undefined;
  private readonly creators = new WeakMap<object, PluginCode>();
  private followers = 0;
  private isClosed = false;
  private readonly exits = Object.fromEntries(EXITS.map((name) => [name, Reflect.get(process, name)]));
  private readonly hook = createHook({
    init: (_id, _type, _trigger, resource) => this.creator && this.creators.set(resource, this.creator),
    before: () => this.enter(this.creators.get(executionAsyncResource())),
    after: () => this.leave(),
  });

  constructor(file: string, onError: (error: unknown) => void) {
    this.marker = new Marker(file);
    this.watchdog = new Watchdog(this.marker.descriptor, onError);
    for (const name of EXITS) {
      const exit = process[name].bind(process) as (...args: unknown[]) => never;
      process[name] = (...args: unknown[]): never => {
        this.refuseExit(name);
        return exit(...args);
      };
    }
  }

  /** Calls a plugin's code. */
  inside<Value>(code: PluginCode, work: () => Value): Value {
    const { creator } = this;
    this.enter(code);
    try {
      return work();
    } finally {
      this.leave();
      this.creator = creator;
    }
  }

  /**
   * Calls the master's code on behalf of a plugin. Work that this starts, such as another build, is not counted as
   * the plugin's.
   */
  outside<Value>(work: () => Value): Value {
    const { creator } = this;
    this.creator = undefined;
    try {
      return work();
    } finally {
      this.creator = creator;
    }
  }

  /**
   * Tracks plugins through their asynchronous callbacks until the signal aborts. The hook slows every promise, so
   * it is on only while it is needed.
   */
  followUntil(signal: AbortSignal): void {
    signal.throwIfAborted();
    if (++this.followers === 1) this.hook.enable();
    signal.addEventListener('abort', () => --this.followers === 0 && this.hook.disable());
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.hook.disable();
    Object.assign(process, this.exits);
    await this.watchdog.close();
    this.marker.remove();
  }

  private enter(code: PluginCode | undefined): void {
    const outer = this.stack.at(-1);
    this.stack.push(code);
    if (code) code.calls += 1;
    if (code ?? outer) this.mark(code);
    this.creator = code;
  }

  private leave(): void {
    const left = this.stack.pop();
    this.creator = this.stack.at(-1);
    if (left ?? this.creator) this.mark(this.creator);
  }

  private mark(code: PluginCode | undefined): void {
    if (this.isClosed) return;
    this.marker.write(code && { build: code.build, code: code.name, number: code.calls });
    if (code) this.outside(() => this.watchdog.onCall());
    else this.watchdog.onReturn();
  }

  private refuseExit(name: string): void {
    const code = this.stack.at(-1);
    if (!code) return;
    const error = new Error(`The plugin's ${code.name} called process.${name}, which would end the master.`);
    code.fail?.(error);
    throw error;
  }
}
