import type { BuilderDefinition, Farm, StepDefinition } from '../model/farm.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { Catalog } from '../sdk/catalog.ts';
import type { RemoteAction } from '../workflows/actions/action-name.ts';

export interface ReadContext {
  readonly repository: string;
  readonly catalog: Catalog;
  /** If this is given, using a worker or a lock that the farm does not grant is an error. */
  readonly farm?: Farm;
  /** Builds of the default branch are not superseded, unless their builder asks for that. */
  readonly onDefaultBranch?: boolean;
  /** The branch that a workflow takes a pull request to be for. */
  readonly defaultBranch?: string;
  /** Fetches reusable workflows from other repositories. Only the master passes it. */
  readonly remoteWorkflows?: WorkflowFetcher;
}

export interface WorkflowFetcher {
  /**
   * Reads a workflow of another repository, or throws a `UserError` that says why it cannot. `isVouchedFor` is true
   * for one that another such workflow calls.
   */
  fetch(name: RemoteAction, isVouchedFor: boolean): Promise<{ commit: string; text: string }>;
}

/** A place where a file names a secret. Whether that is an error depends on the ref that is built. */
export interface SecretUse {
  readonly secret: string;
  /** A builder's name in the farm, or that of its matrix. */
  readonly builder: string;
  /** Undefined if all the builder's steps get the secret. */
  readonly step: Pick<StepDefinition, 'doStepIf' | 'sideEffects'> | undefined;
  readonly place: Omit<ConfigError, 'message'>;
}

/** What one file defines. With errors, it defines nothing. */
export interface FileReading {
  /** The builders, keyed by their names in the farm. Each has `pipeline` set. */
  readonly builders: readonly BuilderDefinition[];
  readonly secrets: readonly SecretUse[];
  readonly errors: readonly ConfigError[];
}

/** Reads one format of pipeline file. It gives an error, and does not throw, for whatever the text holds. */
export type FileFormat = (
  path: string,
  text: string,
  context: ReadContext,
  /** Gives the text of another of the pipeline's files. */
  textOf: (path: string) => Promise<string | undefined>,
) => Promise<FileReading>;

/**
 * This is more than a large matrix needs. There is a limit because a build set stores all its requests and
 * definitions in one turn of the event loop.
 */
export const MAX_BUILDERS = 500;

export const MAX_FILE_BYTES = 512 * 1024;

/** An error about a file as a whole. */
export function fileError(file: string, message: string): ConfigError {
  return { file, line: 1, column: 1, path: '', message, excerpt: '' };
}

export function failedReading(errors: readonly ConfigError[]): FileReading {
  return { builders: [], secrets: [], errors };
}
