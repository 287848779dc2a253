import { z } from 'zod';
import { MAX_LABELS } from '../../model/labels.ts';
import {
  duration,
  environment,
  flag,
  integer,
  list,
  marked,
  oneOrMore,
  properties,
  reference,
  shorthand,
  template,
  text,
} from '../../model/options.ts';
import { cache, keep } from './caches.ts';
import { matrix } from './matrix.ts';
import { parameters } from './parameters.ts';
import { image, services } from './services.ts';
import { split } from './split.ts';
import { tools } from './tools.ts';

export const STRICT_HELP =
  'A failed step halts the build, a script stops at its first failing line, and CI=true is set.';

export const priority = integer(-10_000, 10_000)
  .default(0)
  .describe('Moves requests ahead in the queue. Each point counts as one more minute of waiting.');

const lockName = marked({ kind: 'templated reference', to: 'lock' });
const lockCount = z.union(
  [template().refine((count) => count.includes('%(')), integer(0)],
  'expected a whole number from 0, or a property such as %(cores)s',
);
const lockUse = z.object({
  lock: lockName.describe("The lock's name, which may come from a property. An empty name means no lock."),
  mode: z
    .enum(['counting', 'exclusive'])
    .default('counting')
    .describe('An exclusive holder takes the whole lock, whatever its limit.'),
  count: lockCount
    .default(1)
    .describe("How much of the lock's limit this holder takes. 0 always succeeds, and holds nothing."),
});
const lockUses = list(shorthand('lock', lockUse)).default([]);

export const sharedStepOptions = z.object({
  name: text(z.string().regex(/^(?!\.+$)\P{Cc}{1,100}$/u, 'a name is one line of up to 100 characters'))
    .optional()
    .meta({
      common: true,
      description:
        "The step's name. The default is its type. A repeated name gets the suffix -2, -3 and so on.",
    }),
  locks: lockUses.describe('The locks to hold while the step runs.'),
  haltOnFailure: flag()
    .optional()
    .describe('If this step fails, later steps are skipped, except those with "alwaysRun".'),
  flunkOnFailure: flag().optional().describe('With false, the build can pass even if this step fails.'),
  flunkOnWarnings: flag().optional().describe('If this step has warnings or fails, the build fails.'),
  warnOnFailure: flag()
    .optional()
    .describe('If this step fails without failing the build, the build has warnings.'),
  warnOnWarnings: flag()
    .optional()
    .describe('If this step has warnings, or fails without failing the build, the build has warnings.'),
  alwaysRun: flag()
    .optional()
    .describe(
      'Runs the step even after the build is halted or stopped. Stopping the build a second time ends this step too.',
    ),
  sideEffects: flag()
    .optional()
    .describe(
      'Other steps are repeated automatically when a worker is lost, but this step never is. Set this on a deployment.',
    ),
  doStepIf: z
    .union(
      [
        flag(),
        marked({ kind: 'templated reference', to: 'function' }),
        z.record(z.string(), oneOrMore(text())),
      ],
      "expected true, false, a property such as %(deploy:-)s, a plugin's function, or properties with values",
    )
    .default(true)
    .describe(
      "The step is skipped unless this condition is true. It is a mapping of properties to globs, a template, or a plugin's function.",
    ),
  retry: shorthand(
    'repeats',
    z.object({
      repeats: integer(0, 100).describe('How many more times the step may run.'),
      delay: duration().default(0).describe('How long to wait before each repeat.'),
    }),
  )
    .default({
      repeats: 0,
      delay: 0,
    })
    .describe('How many times to retry after a failure, and how long to wait first.'),
  cache,
  split,
  useProgress: flag().default(true).describe("The estimate comes from the step's times in earlier builds."),
});

export const builderOptions = z.object({
  workers: oneOrMore(reference('worker')).optional().meta({
    common: true,
    description:
      'The workers that may run this builder. Each build goes to the available worker that is running the fewest builds.',
  }),
  requires: list(template())
    .refine(({ length }) => length <= MAX_LABELS, `the limit is ${MAX_LABELS} labels. Remove some`)
    .optional()
    .meta({
      common: true,
      title: 'Required labels',
      description:
        'The builder runs only on workers that have all these labels. If it lists no workers, any worker with the labels may run it. A label may come from the matrix, as in %(os)s.',
    }),
  needs: oneOrMore(reference('builder')).optional().meta({
    common: true,
    description:
      'Builders that must pass first, or this one is skipped. Requesting this builder builds them too.',
  }),
  outputs: oneOrMore(text()).optional().describe('Properties to hand to the builders that need this one.'),
  inputs: oneOrMore(text(z.string().min(1, 'a pattern cannot be empty')))
    .optional()
    .describe(
      "Globs of the files that the builder's result depends on. If an earlier build passed with the same files and other inputs, its result is reused.",
    ),
  description: text().optional().describe('Shown in the UI and the API.'),
  category: text().optional().describe('A label to group and filter builders by.'),
  matrix: matrix
    .optional()
    .describe('Makes a builder for each combination of these values, which become properties.'),
  failFast: flag()
    .default(false)
    .meta({ title: 'Fail fast', description: 'When one build of the matrix fails, the others are stopped.' }),
  strict: flag().optional().describe(`${STRICT_HELP} The default is the "strict" at the top of the file.`),
  maxTime: duration().optional().describe('Fails a build that runs for this long.'),
  builddir: template()
    .optional()
    .describe("The builder's folder inside each worker's base folder. The builder's name by default."),
  env: environment()
    .default({})
    .describe(
      'Environment variables for every command. A list is joined as a search path, and null removes a variable.',
    ),
  tools,
  keep,
  container: image()
    .optional()
    .describe(
      "The image in which the steps' commands run, such as node:24. The worker needs Docker or Podman.",
    ),
  services: services
    .optional()
    .describe('Servers that run for as long as the build. Each has a free port, in the property NAME-port.'),
  properties: properties()
    .default({})
    .describe('Properties of every build of this builder. Steps use them as %(name)s.'),
  locks: lockUses.describe('The locks to hold for the whole build.'),
  priority,
  mergeRequests: z
    .union([flag(), reference('function')], "expected true, false or the name of a plugin's function")
    .default(true)
    .describe('Whether requests that are waiting at the same time are merged into one build.'),
  parameters,
  cancelSuperseded: flag()
    .default(false)
    .describe('A newer commit on a branch stops the build of an older one.'),
  bisect: flag()
    .default(false)
    .describe('When something starts to fail, builds the commits in between to find the one that broke it.')
    .meta({ title: 'Find culprits by bisection', common: true }),
  useProgress: flag().default(true).describe("False turns off the estimates for all of the builder's steps."),
  factory: z.unknown().optional().describe("A ready-made list of steps, which run before the builder's own."),
  steps: z
    .array(z.unknown())
    .min(1, 'a builder needs at least one step')
    .optional()
    .describe('The steps run in order, on one worker. A builder must have steps or a factory.'),
});
