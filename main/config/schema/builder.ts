import { z } from 'zod';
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
import { parameters } from './parameters.ts';

export const priority = integer(-10_000, 10_000)
  .default(0)
  .describe('Each point is a minute of head start in the queue.');

const lockName = marked({ kind: 'templated reference', to: 'lock' });
const lockCount = z.union(
  [template().refine((count) => count.includes('%(')), integer(0)],
  'expected a whole number from 0, or a property such as %(cores)s',
);
const lockUse = z.object({
  lock: lockName.describe('Its name, which may come from a property. An empty one means no lock.'),
  mode: z
    .enum(['counting', 'exclusive'])
    .default('counting')
    .describe('An exclusive holder takes the whole lock, whatever its limit.'),
  count: lockCount
    .default(1)
    .describe("How much of the lock's limit it takes. 0 always succeeds, and holds nothing."),
});
const lockUses = list(shorthand('lock', lockUse)).default([]);

export const sharedStepOptions = z.object({
  name: text(z.string().regex(/^(?!\.+$)\P{Cc}{1,100}$/u, 'a name is one line of up to 100 characters'))
    .optional()
    .meta({ common: true, description: 'Its type by default. A repeated name gets -2, -3.' }),
  locks: lockUses.describe('Held while the step runs.'),
  haltOnFailure: flag().optional().describe('Only the steps that always run are left.'),
  flunkOnFailure: flag().optional().describe('Otherwise the build may pass all the same.'),
  flunkOnWarnings: flag().optional().describe('So does a failure.'),
  warnOnFailure: flag().optional().describe('Where it does not fail the build.'),
  warnOnWarnings: flag().optional().describe('So does a failure that does not fail it.'),
  alwaysRun: flag().optional().describe('And after a stop. A second Stop ends these steps as well.'),
  sideEffects: flag()
    .optional()
    .describe(
      'The farm never repeats it by itself, as it does others when a worker is lost. Mark a deployment so.',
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
      "Skips the step unless this holds: properties that match globs, a template, or a plugin's function.",
    ),
  retry: shorthand(
    'repeats',
    z.object({
      repeats: integer(0, 100).describe('How many more times it may run.'),
      delay: duration().default(0).describe('The wait before each.'),
    }),
  )
    .default({
      repeats: 0,
      delay: 0,
    })
    .describe('How often to try again after a failure, and how long to wait first.'),
  useProgress: flag().default(true).describe('From its times in earlier builds.'),
});

export const builderOptions = z.object({
  workers: oneOrMore(reference('worker')).optional().meta({
    common: true,
    description: 'A pool. Each build goes to the free worker that runs the fewest builds.',
  }),
  needs: oneOrMore(reference('builder')).optional().meta({
    common: true,
    description: 'It builds once these have passed, and is skipped otherwise. Asking for it builds them too.',
  }),
  outputs: oneOrMore(text()).optional().describe('Properties to hand to the builders that need this one.'),
  description: text().optional().describe('Shown in the UI and the API.'),
  category: text().optional().describe('A label to group and filter builders by.'),
  matrix: z
    .object({
      worker: oneOrMore(reference('worker'))
        .optional()
        .describe('Takes the place of "workers", with a builder for each.'),
    })
    .catchall(oneOrMore(text()))
    .optional()
    .describe('Makes a builder for each combination of these values, which become properties.'),
  builddir: template().optional().describe("Its folder in each worker's base folder. Its name by default."),
  env: environment()
    .default({})
    .describe('Variables for every command. A list is joined as a search path, and null removes one.'),
  properties: properties().default({}).describe('Steps use them as %(name)s.'),
  locks: lockUses.describe('Held for the whole build.'),
  priority,
  mergeRequests: z
    .union([flag(), reference('function')], "expected true, false or the name of a plugin's function")
    .default(true)
    .describe('Whether requests that wait together become one build.'),
  parameters,
  cancelSuperseded: flag()
    .default(false)
    .describe('A newer commit on a branch stops the build of an older one.'),
  bisect: flag()
    .default(false)
    .describe('When something starts to fail, builds the commits in between to find the one that broke it.')
    .meta({ title: 'Find culprits by bisection', common: true }),
  useProgress: flag().default(true).describe('False turns that off for all its steps.'),
  factory: z.unknown().optional().describe('A recipe whose steps come before the others.'),
  steps: z
    .array(z.unknown())
    .min(1, 'a builder needs at least one step')
    .optional()
    .describe('They run in order, on one worker. A builder needs these, or a factory.'),
});
