import type { BuildEnvironment } from '../model/build-environment.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { Policy } from '../model/policy.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { CommandRunner, Worker } from '../sdk/worker.ts';
import type { BuildSecrets } from '../secrets/build-secrets.ts';
import type { Build, SourcedProperties } from '../store/builds.ts';
import type { Store } from '../store/store.ts';

// What the modules of a running build share. Each module names the groups that it uses, and adds its own needs.

/** What is built, and by which rules. None of it changes while the build runs, even if `farm.yaml` does. */
export interface BuildSetup {
  /** On a machine that has joined a split step, its worker and instance are those of that machine. */
  readonly build: Build;
  /** The part that has joined, or null on the build's own machine. */
  readonly part: number | null;
  readonly definition: BuilderDefinition;
  readonly policy: Policy;
  readonly configuration: Configuration;
}

/** The values with which a build fills its templates. Its steps add to them. */
export interface BuildVariables {
  /** They are stored only when a step ends, so that a replay starts from what the step first saw. */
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
  /** Aborted when the master lets go of the build. Its commands run on. */
  readonly shutdown: AbortSignal;
}

/** The tables and transactions of the store that a module uses. */
export interface WithStore<Member extends keyof Store> {
  readonly store: Pick<Store, Member>;
}
