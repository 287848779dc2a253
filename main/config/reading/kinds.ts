import { z } from 'zod';
import type { StepFlags } from '../../model/farm.ts';
import { DEFAULT_FLAGS } from '../../model/step-flags.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import { builderOptions, sharedStepOptions } from '../schema/builder.ts';
import {
  lockOptions,
  secretOptions,
  sharedChangeSourceOptions,
  sharedReporterOptions,
  sharedRepositoryOptions,
  sharedSchedulerOptions,
  sharedWorkerOptions,
} from '../schema/entries.ts';

/** A kind of thing whose `type` decides its options. `types` is its part of the catalog. */
export interface TypedKind {
  readonly noun: string;
  readonly shared: z.ZodObject;
  readonly types: Readonly<Record<string, { options: z.ZodType; defaults?: Partial<StepFlags> }>>;
  readonly fallback?: string;
  /** The option of the `fallback` type whose value may be written in place of the whole mapping. */
  readonly shorthand?: string;
  /** Shared options that a plugin's type may have had first. Its own option of that name wins. */
  readonly overridable?: readonly string[];
  /** The shared options that a type may give other defaults. */
  readonly defaults?: StepFlags;
}

const NO_OPTIONS = z.object({});

/** What the entries of each section are. The reader, the JSON Schema and the forms all go by this. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- each kind keeps its own types
export function kindsIn(catalog: Catalog) {
  return {
    repositories: { noun: 'repository', shared: sharedRepositoryOptions, types: catalog.repositories },
    changeSources: { noun: 'change source', shared: sharedChangeSourceOptions, types: catalog.changeSources },
    workers: { noun: 'worker', shared: sharedWorkerOptions, types: catalog.workers },
    schedulers: { noun: 'scheduler', shared: sharedSchedulerOptions, types: catalog.schedulers },
    reporters: { noun: 'reporter', shared: sharedReporterOptions, types: catalog.reporters },
    locks: { noun: 'lock', options: lockOptions },
    secrets: { noun: 'secret', options: secretOptions },
    builders: { noun: 'builder', options: builderOptions },
    // These two are inside a builder.
    steps: {
      noun: 'step',
      shared: sharedStepOptions,
      types: catalog.steps,
      fallback: 'shell',
      shorthand: 'command',
      overridable: ['cache', 'split'],
      defaults: DEFAULT_FLAGS,
    },
    factory: { noun: 'factory', shared: NO_OPTIONS, types: catalog.factories },
  };
}
