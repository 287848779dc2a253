import type { Container } from '../../agent/protocol/containers.ts';

/** What a build's set-up steps have prepared for its commands on the worker. */
export interface BuildEnvironment {
  /** The worker's system, as Node names it. */
  os?: string;
  /** Absolute folders that come first on PATH, whatever the builder or a step makes of it. */
  path?: readonly string[];
  /** Laid under the variables of the builder and its steps. */
  variables?: Readonly<Record<string, string>>;
  /** The exact version of each of the builder's `tools`. */
  tools?: Readonly<Record<string, string>>;
  /** The absolute path of the folder that holds the tools that had to be installed. */
  toolsFolder?: string;
  /** Where the commands run, if not on the worker itself. */
  container?: Container;
  /** The id of the image in which the commands run. */
  imageId?: string;
  /** The id of the image of each service that has one. */
  serviceImageIds?: Readonly<Record<string, string>>;
  /** What the steps of a workflow's job hand on to each other, as JSON with its secrets sealed. */
  jobState?: string;
  jobOutputs?: Readonly<Record<string, string>>;
}
