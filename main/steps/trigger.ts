import { z } from 'zod';
import { flag, list, oneOrMore, reference, template, text } from '../model/options.ts';
import { type Result, worst } from '../model/result.ts';
import { defineStep } from '../sdk/step.ts';

export const trigger = defineStep({
  options: z
    .object({
      schedulers: oneOrMore(reference('scheduler')).describe(
        'The schedulers to trigger. Each must be of the type "triggerable".',
      ),
      waitForFinish: flag()
        .default(false)
        .meta({ common: true, description: 'The step then fails unless all the triggered builds pass.' }),
      updateSourceStamp: flag()
        .default(true)
        .describe(
          'The triggered builds get the revision that this build checked out. With false, they get what was requested of this build, which may be the latest revision.',
        ),
      setProperties: z
        .record(z.string(), template())
        .default({})
        .describe('New properties for the triggered builds.'),
      copyProperties: list(text()).default([]).describe("This build's properties to pass on."),
    })
    .describe('Starts the builders of other schedulers.'),

  actsOutside: () => true,
  triggers: ({ schedulers }) => schedulers,
  awaits: ({ schedulers, waitForFinish }) => (waitForFinish ? schedulers : []),

  check({ schedulers }, farm) {
    const wrong = schedulers.find(
      (name) => (farm.schedulers.get(name)?.type ?? 'triggerable') !== 'triggerable',
    );
    if (wrong === undefined) return undefined;
    return {
      option: 'schedulers',
      message: `"${wrong}" cannot be triggered. Use one with "type: triggerable"`,
    };
  },

  async run(step) {
    const { schedulers, waitForFinish, updateSourceStamp, setProperties, copyProperties } = step.options;
    const known = new Map(Object.entries(step.properties));
    // Filling in an unset property gives the usual error, which names it.
    const copied = copyProperties.map((name) => [name, known.get(name) ?? step.fill(`%(${name})s`)] as const);
    const set = Object.entries(setProperties).map(([name, value]) => [name, step.fill(value)] as const);
    const properties = Object.fromEntries([...copied, ...set]);

    step.note(`Triggering ${schedulers.join(', ')}`);
    const children = await step.trigger({ schedulers, waitForFinish, updateSourceStamp, properties });
    const summary = children.map(({ scheduler, result }) => `${scheduler}: ${result ?? 'triggered'}`);
    step.note(summary.join('\n'));
    return {
      result: children.map(({ result }) => asParentSees(result)).reduce(worst),
      text: summary.join(', '),
    };
  },
});

/** A child that was cancelled or lost is a failure of this step, not a reason to cancel or retry its build. */
function asParentSees(result: Result | null): Result {
  if (result === null || result === 'success' || result === 'skipped') return 'success';
  return result === 'warnings' ? result : 'failure';
}
