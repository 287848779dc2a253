import type { Address } from '../text/address.ts';
import { workerOf } from './machine-name.ts';
import type { PipelineOptions, PipelineOrigin } from './pipeline.ts';
import type { Retention } from './retention.ts';
import type { Parameter } from './views/builds/builder.ts';

export type PropertyValue = string | number | boolean;
export type Properties = Record<string, PropertyValue>;

/** Variables as an author writes them: a template, a list of templates for a search path, or `null` for none. */
export type Environment = Readonly<Record<string, string | readonly string[] | null>>;

/** An entry of `farm.yaml` whose `type` decides which options it has. */
interface TypedDefinition {
  readonly name: string;
  readonly type: string;
  /** As the type's own schema parsed them. */
  readonly options: unknown;
}

export interface RepositoryDefinition extends TypedDefinition {
  /** In seconds. 0 polls only on request. */
  readonly pollInterval: number;
  /** The category that each of the repository's changes gets. */
  readonly category: string | null;
  /** A folder that is stripped from the paths of the changes which are pushed to the API. */
  readonly prefix?: string;
  readonly pullRequests?: boolean;
  readonly trustPullRequests?: boolean;
  /** The key that webhooks are checked with, as a template in which only secrets are filled in. */
  readonly webhookSecret?: string;
  readonly pipeline?: PipelineOptions;
}

export interface ChangeSourceDefinition extends RepositoryDefinition {
  /** The repository that its changes are in. */
  readonly repository: string | null;
}

/** What it takes to connect to a worker. */
export interface WorkerAccess extends TypedDefinition {
  readonly baseDir: string | null;
  readonly umask?: number;
  /** In bytes. With less free space, the worker takes no builds. */
  readonly minFreeDisk?: number;
}

/** How an on-demand worker starts and ends its instances. Durations are in seconds. */
export interface Scaling {
  readonly maxInstances: number;
  readonly buildWaitTimeout: number;
  readonly startTimeout: number;
  /** Null for a machine that is switched on and off: it stays the same one, and cannot end itself. */
  readonly abandonTimeout: number | null;
}

export interface WorkerDefinition extends WorkerAccess {
  /** Seconds offline after which its builds are given up, and after which it is reported missing. */
  readonly lostTimeout: number;
  readonly missingTimeout: number;
  /** The mail addresses that are told when it is missing. */
  readonly notifyOnMissing: readonly string[];
  /** The most builds at once on each of its machines. */
  readonly maxBuilds: number | null;
  /** Set if the worker is started on demand. */
  readonly scaling?: Scaling;
  readonly allowUntrusted: boolean;
  /** The labels from farm.yaml, without the labels that the agent adds. */
  readonly labels: readonly string[];
  readonly properties: Properties;
}

export interface SchedulerDefinition extends TypedDefinition {
  /** The builders' names, with the name of a matrix replaced by those of its builders. */
  readonly builders: readonly string[];
  readonly properties: Properties;
  readonly priority: number;
}

/** Which builds a reporter hears of. Null sets no limit. */
export interface ReportFilter {
  readonly mode: 'all' | 'failing' | 'problem' | 'change';
  /** The builders' names, with the name of a matrix replaced by those of its builders. */
  readonly builders: readonly string[] | null;
  readonly categories: readonly string[] | null;
  readonly branches: readonly string[] | null;
  readonly tries: boolean;
  readonly pullRequests: boolean;
}

export interface ReporterDefinition extends TypedDefinition {
  readonly filter: ReportFilter;
}

/** A secret with no source is one that `headrace secret set` has stored. */
export interface SecretDefinition {
  readonly name: string;
  readonly env?: string;
  readonly file?: string;
  readonly command?: string | readonly string[];
}

export interface LockDefinition {
  readonly name: string;
  readonly scope: 'master' | 'worker';
  readonly maxCount: number;
  readonly maxCountForWorker: Readonly<Record<string, number>>;
}

/** `lock` and a textual `count` are templates. A name that comes out empty means no lock. */
export interface LockUse {
  readonly lock: string;
  readonly mode: 'counting' | 'exclusive';
  readonly count: number | string;
}

/** How a step's result bears on its build. */
export interface StepFlags {
  readonly haltOnFailure: boolean;
  readonly flunkOnFailure: boolean;
  readonly flunkOnWarnings: boolean;
  readonly warnOnFailure: boolean;
  readonly warnOnWarnings: boolean;
  readonly alwaysRun: boolean;
  readonly sideEffects: boolean;
}

/** What a step's type says that the step does. It is part of the definition, so it outlasts a plugin. */
export interface StepTraits {
  /** The repositories that it checks out. Null stands for the farm's only one. */
  readonly checksOut: readonly (string | null)[];
  /** The schedulers that it triggers. */
  readonly triggers: readonly string[];
  /** The triggered schedulers whose builds it waits for. */
  readonly awaits: readonly string[];
}

/** The options of a step's `cache`. Both lists hold templates of globs, relative to the step's working folder. */
export interface CacheOptions {
  readonly key: readonly string[];
  readonly paths: readonly string[];
}

/** How a step's files are shared among workers. The globs are templates. */
export interface SplitOptions {
  readonly files: readonly string[];
  readonly workers: number;
  readonly by: 'file' | 'folder';
  readonly gather: readonly string[];
}

export interface StepDefinition extends StepFlags, StepTraits {
  readonly name: string;
  readonly type: string;
  /** The options as written. They are parsed when the step starts, since a build stores its definition as JSON. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly locks: readonly LockUse[];
  /** Text is a template, or else names a plugin's function. A mapping gives globs for properties. */
  readonly doStepIf: boolean | string | Readonly<Record<string, readonly string[]>>;
  /** How often to try again after a failure, and how many seconds later. */
  readonly retry: { readonly repeats: number; readonly delay: number };
  readonly split?: SplitOptions;
  readonly useProgress: boolean;
  readonly cache?: CacheOptions;
}

/** A server that runs beside a build. Its texts are templates. */
export interface ServiceDefinition {
  readonly command?: string | readonly string[];
  readonly image?: string;
  /** The port on which the image listens, if it does not take the one in `$PORT`. */
  readonly port?: number;
  readonly env: Environment;
  readonly ready?: string | readonly string[];
  /** In seconds. */
  readonly readyTimeout: number;
}

export interface BuilderDefinition {
  readonly name: string;
  /** The name of the `matrix` entry that this builder comes from. */
  readonly group: string | null;
  readonly description: string | null;
  readonly category: string | null;
  readonly workers: readonly string[];
  /** The labels that a worker must have to run it. */
  readonly requires?: readonly string[];
  /** True if the builder names no workers. `workers` then lists every worker that may have the required labels. */
  readonly takesAnyWorker?: boolean;
  /** The builders that must pass first, in the same build set, with matrix names expanded. */
  readonly needs: readonly string[];
  /** The properties that the builders which need this one get from its build. */
  readonly outputs: readonly string[];
  /** Globs of the repository's files on which its result depends. Without them, it is always built. */
  readonly inputs?: readonly string[];
  readonly builddir: string;
  readonly env: Environment;
  /** Its scripts stop at the first failing line. The rest of `strict` is already in its `env` and its steps' flags. */
  readonly strict?: boolean;
  readonly failFast?: boolean;
  /** In seconds, for the whole build. 0 sets no limit. */
  readonly maxTime?: number;
  /** The folders in the checkout that survive a clean checkout. */
  readonly keep?: readonly string[];
  /** The wanted version of each conda-forge package, as a template. */
  readonly tools?: Readonly<Record<string, string>>;
  readonly services?: Readonly<Record<string, ServiceDefinition>>;
  /** The image in which the steps' commands run, as a template. */
  readonly container?: string;
  readonly properties: Properties;
  readonly locks: readonly LockUse[];
  readonly priority: number;
  /** Whether queued requests are merged. A string names a plugin's function that decides. */
  readonly mergeRequests: boolean | string;
  readonly cancelSuperseded: boolean;
  readonly bisect: boolean;
  readonly parameters: readonly Parameter[];
  readonly steps: readonly StepDefinition[];
  /** Set if a commit's file defines it, and it therefore has only what its repository is granted. */
  readonly pipeline?: PipelineOrigin;
}

/** How the master is reached, and by whom. */
export interface Web {
  readonly listen: Address | null;
  /** With no slash at its end. */
  readonly publicUrl: string | null;
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly trustedProxies: readonly string[];
  readonly anonymous: boolean;
}

/** A checked `farm.yaml`. */
export interface Farm {
  readonly project: { readonly name: string; readonly url: string | null };
  /** The default of `strict` for the farm's builders. */
  readonly strict: boolean;
  readonly web: Web;
  readonly properties: Properties;
  /** The limit on a log, in bytes, for a step that sets no limit of its own. */
  readonly maxLogSize: number;
  /** A URL or `off`. Null leaves it to the default. */
  readonly nodeMirror: string | null;
  readonly micromambaMirror: string | null;
  readonly retention: Retention;
  readonly secrets: ReadonlyMap<string, SecretDefinition>;
  readonly repositories: ReadonlyMap<string, RepositoryDefinition>;
  readonly changeSources: ReadonlyMap<string, ChangeSourceDefinition>;
  readonly workers: ReadonlyMap<string, WorkerDefinition>;
  readonly locks: ReadonlyMap<string, LockDefinition>;
  readonly builders: ReadonlyMap<string, BuilderDefinition>;
  readonly schedulers: ReadonlyMap<string, SchedulerDefinition>;
  readonly reporters: ReadonlyMap<string, ReporterDefinition>;
}

/** The builder with this name, or else all the builders of the matrix with this name. */
export function buildersNamed(builders: ReadonlyMap<string, BuilderDefinition>, name: string): string[] {
  if (builders.has(name)) return [name];
  return [...builders.values()].filter((builder) => builder.group === name).map((builder) => builder.name);
}

/** The most that counting holders may take of a lock together. */
export function limitOf(lock: LockDefinition, machine: string | null): number {
  const worker = machine && workerOf(machine);
  const isSpecial =
    lock.scope === 'worker' && worker !== null && Object.hasOwn(lock.maxCountForWorker, worker);
  return (isSpecial ? lock.maxCountForWorker[worker] : undefined) ?? lock.maxCount;
}

/** The repositories that a builder checks out, in the order of its steps. */
export function repositoriesOf(farm: Farm, builder: string): string[] {
  const steps = farm.builders.get(builder)?.steps ?? [];
  const [only] = farm.repositories.keys();
  return [...new Set(steps.flatMap(({ checksOut }) => checksOut.flatMap((name) => name ?? only ?? [])))];
}

export function hasCheckout(steps: readonly StepTraits[]): boolean {
  return steps.some(({ checksOut }) => checksOut.length > 0);
}
