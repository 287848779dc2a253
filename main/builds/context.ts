import type { BuildEnvironment } from '../model/build-environment.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { Policy } from '../model/policy.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { CommandRunner, Worker } from '../sdk/worker.ts';
import type { BuildSecrets } from '../secrets/build-secrets.ts';
import type { Build, SourcedProperties } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';

// What the modules of a running build share. Each module names the groups that it uses, and adds its own needs.

/** What is built, and by which rules. None of it changes while the build runs, even if `farm.yaml` does. */
export interface BuildSetup {
  /** On a machine that has joined a split step, its worker and instance are those of that machine. */
  readonly build: Build;
  /** On a machine that has joined a split step, the id of its part. It is null on the build's own machine. */
  readonly part: number | null;
  readonly definition: BuilderDefinition;
  readonly policy: Policy;
  readonly configuration: Configuration;
}

/** The values with which a build fills its templates. Its steps add to them. */
export interface BuildVariables {
  /** Properties are stored only when a step ends, so that a replayed step starts from the values that it first saw. */
  readonly properties: SourcedProperties;
  readonly secrets: BuildSecrets;
  /** Set-up steps add to it. Like the properties, it is stored when the step ends. */
  readonly environment: BuildEnvironment;
}

/** Where a build's commands run. */
export interface BuildWorkers {
  readonly worker: Worker;
  /** Runs commands on the master's own machine. */
  readonly masterWorker: CommandRunner;
  /** Aborted when the master stops following the build, as when it quits. The build's commands keep running. */
  readonly shutdown: AbortSignal;
}

/** The tables and transactions of the store that a module uses. */
export interface WithStore<Member extends keyof Store> {
  readonly store: Pick<Store, Member>;
}
