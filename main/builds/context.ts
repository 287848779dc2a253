import type { Logger } from 'pino';
import type { Clock } from '../concurrency/clock.ts';
import type { TurnLimiter } from '../concurrency/turn-limiter.ts';
import type { Home } from '../files/home.ts';
import type { BuilderDefinition, Farm } from '../model/farm.ts';
import type { Policy } from '../model/policy.ts';
import type { Dispatcher } from '../queue/dispatch/dispatcher.ts';
import type { HeldLocks } from '../queue/held-locks.ts';
import type { Queue } from '../queue/queue.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { BuildListener } from '../sdk/reporter.ts';
import type { Repository } from '../sdk/repository.ts';
import type { CommandRunner, Worker } from '../sdk/worker.ts';
import type { BuildSecrets } from '../secrets/build-secrets.ts';
import type { SecretReader } from '../secrets/read-secret.ts';
import type { Build, SourcedProperties } from '../store/builds.ts';
import type { Store } from '../store/store.ts';
import type { Children } from './children.ts';
import type { Expectation } from './eta.ts';

/** What every build uses. */
export interface Services {
  readonly home: Home;
  readonly store: Store;
  readonly clock: Clock;
  readonly log: Logger;
  readonly queue: Queue;
  readonly dispatcher: Pick<Dispatcher, 'acquire'>;
  readonly heldLocks: HeldLocks;
  /** Called in the transaction that ends a build. */
  readonly problems: { onBuildFinished(build: Build): void };
  /** Runs commands on the master's own machine. */
  readonly masterWorker: CommandRunner;
  readonly readSecret: SecretReader;
  readonly listener: BuildListener;
  currentFarm(): Farm;
  isOnline(worker: string): boolean;
}

/** One running build. It keeps the configuration and repositories with which it started. */
export interface BuildContext extends Services {
  readonly build: Build;
  readonly policy: Policy;
  readonly definition: BuilderDefinition;
  readonly configuration: Configuration;
  readonly repositories: ReadonlyMap<string, Repository>;
  readonly worker: Worker;
  readonly secrets: BuildSecrets;
  readonly children: Children;
  /** Shared by all builds. */
  readonly stepEnds: TurnLimiter;
  /** What each step, by name, took in earlier builds. */
  readonly expectations: ReadonlyMap<string, Expectation>;
  /** Stored when a step ends, so that a replay starts from what the step first saw. */
  readonly properties: SourcedProperties;
  readonly shutdown: AbortSignal;
}
