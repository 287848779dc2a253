import { z } from 'zod';
import type { Scaling } from '../model/farm.ts';
import { duration, integer } from '../model/options.ts';
import type { ShellTarget } from '../model/views/builds/shell.ts';
import type { ConnectContext, Link, WorkerType } from './transport.ts';

export interface Instance {
  /** Chosen by the farm before the start, and never used again: `headrace-FARM-RANDOM`, a valid host name. */
  readonly name: string;
  /** What the service calls it. */
  readonly id: string;
}

export interface ListedInstance extends Instance {
  /** Why it has ended, if the service still holds something of it that `stop` clears away. */
  readonly ended?: string;
}

export interface ProviderContext {
  /** The folder of `farm.yaml`, against which relative paths resolve. */
  readonly home: string;
  readonly farmId: string;
  readonly signal: AbortSignal;
  /** Fills in the secrets of a `confidential()` option. */
  readonly reveal: (text: string) => Promise<string>;
  /** Runs a program on the master, in `home`. Gives what it prints, or throws its error output. */
  readonly run: (command: string | readonly string[], input?: string) => Promise<string>;
  /** Starts a program on the master that gives a POSIX shell on an instance, such as `docker exec -i`. */
  readonly shellThrough: (command: readonly string[]) => Link;
}

export interface Launch extends ProviderContext {
  readonly name: string;
  /** A script for `sh` that returns once the instance is abandoned. The instance must run it, and end with it. */
  readonly keeper: string;
}

/** A service that makes machines. The options are stored with each instance, so they must be plain JSON. */
export interface Provider<Options = unknown> {
  /** Asks for an instance that is labelled with its name and the farm's id, and gives its id. */
  start(options: Options, launch: Launch): Promise<string>;
  /** Throws the reason while the instance is not ready, and is then called again. */
  connect(options: Options, instance: Instance, context: ProviderContext & ConnectContext): Promise<Link>;
  /** Succeeds too if the instance is gone already. */
  stop(options: Options, instance: Instance, context: ProviderContext): Promise<void>;
  /** Every instance with the farm's id, whichever worker started it. */
  list(options: Options, context: ProviderContext): Promise<ListedInstance[]>;
  /** For how many seconds a new instance may be missing from the list. */
  readonly listLag?: number;
  /** After how many seconds the service ends an instance, busy or not. */
  lifetime?(options: Options): number | undefined;
  /** How a person gets a shell there. */
  entrance?(options: Options, instance: Instance, home: string): ShellTarget | undefined;
}

/** What a worker that is started on demand can take on. */
export interface Capacity {
  /** The instances that are online. */
  readonly machines: readonly string[];
  /** How many more are on their way, or could be started now. */
  readonly headroom: number;
  /** True if the worker has all the instances that it may have, so that no more can join. */
  readonly isComplete: boolean;
  /** Why a build that fits on none of them is waiting, such as "starting an instance". */
  readonly delay: string;
}

export interface OnDemandType<Options = unknown> extends WorkerType<Options> {
  /** A machine that is switched on and off has no list. */
  readonly provider: Omit<Provider<Options>, 'list'> & Partial<Pick<Provider<Options>, 'list'>>;
  /** Undefined if a worker with these options is always there. */
  scaling(options: Options): Scaling | undefined;
}

export function isOnDemand(type: WorkerType): type is OnDemandType {
  return 'provider' in type;
}

const atLeast = (seconds: number): z.ZodType<number> =>
  duration().refine((given) => given >= seconds, `expected at least ${seconds}s`);

export const timeoutOptions = {
  buildWaitTimeout: duration().default(600).meta({
    title: 'Idle time',
    description:
      'How long an idle instance waits for another build before it is stopped. With 0, each instance runs only one build.',
  }),
  startTimeout: atLeast(1).default(1200).meta({
    title: 'Time to start',
    description:
      'If an instance takes longer than this to come online, the start is abandoned and tried again.',
  }),
};

const scalingOptions = z.object({
  maxInstances: integer(1, 200).default(1).meta({
    title: 'Instances at once',
    common: true,
    description:
      'The most instances that may run at the same time. Instances are started as builds need them.',
  }),
  buildWaitTimeout: timeoutOptions.buildWaitTimeout.meta({ common: true }),
  startTimeout: timeoutOptions.startTimeout,
  abandonTimeout: atLeast(2).default(3600).meta({
    title: 'Time without the master',
    description:
      'An instance that has had no contact with the master for this long shuts itself down, even in the middle of a build.',
  }),
});

export type ScalingOptions = z.infer<typeof scalingOptions>;

interface OnDemandWorker<Options> extends Provider<Options & ScalingOptions> {
  /** The type's own options. Those that all on-demand workers share are added. */
  readonly options: z.ZodObject & z.ZodType<Options>;
  /** Where its instances run, in a few words. */
  address(options: Options): string;
}

export function defineOnDemandWorker<Options>(
  worker: OnDemandWorker<Options>,
): OnDemandType<Options & ScalingOptions> {
  return {
    options: extended(worker.options, scalingOptions.shape),
    address: (options) => worker.address(options),
    connect: () => Promise.reject(new Error('Only its instances can be reached.')),
    provider: worker,
    scaling: ({ maxInstances, buildWaitTimeout, startTimeout, abandonTimeout }) => ({
      maxInstances,
      buildWaitTimeout,
      startTimeout,
      abandonTimeout,
    }),
  };
}

/** A type's options and some more, with its checks and its description. */
export function extended<Options>(options: z.ZodType, more: z.ZodRawShape): z.ZodType<Options> {
  if (!(options instanceof z.ZodObject)) throw new Error("A worker's options must be a z.object().");
  return options.safeExtend(more).meta(options.meta() ?? {}) as z.ZodType as z.ZodType<Options>;
}
