import { z } from 'zod';
import { command, flag } from '../../model/options.ts';
import { defineFactory, type FactoryType, type WrittenStep } from '../../sdk/factory.ts';

export type WrittenCommand = string | string[];

const projectOptions = z.object({
  checkout: z
    .union([flag(), z.record(z.string(), z.unknown())], "expected the checkout step's options, or false")
    .default(true)
    .describe(
      'Options for the checkout step, or false to leave the step out. Its mode is "copy" by default. Later steps use its working folder.',
    )
    .meta({ common: false }),
  quick: flag()
    .default(false)
    .describe(
      'Builds incrementally in the previous build\'s folder (checkout mode "update"), with no estimates of the time left.',
    )
    .meta({ common: false }),
});

/** The command for a step that `false` leaves out. */
export function optionalCommand(): z.ZodType<WrittenCommand | false> {
  return z.union([z.literal(false), command()], 'expected a command, or false to leave the step out');
}

export function stepUnlessOff(
  type: string,
  command: WrittenCommand | false,
  rest?: WrittenStep,
): WrittenStep[] {
  return command === false ? [] : [{ type, command, ...rest }];
}

/** A factory whose steps follow a checkout, and run in its folder. */
export function defineProject<Shape extends z.ZodRawShape>(
  description: string,
  shape: Shape,
  steps: (options: z.infer<z.ZodObject<Shape>>) => WrittenStep[],
  presets: { quick?: boolean } = {},
): FactoryType {
  return defineFactory({
    options: z.object({ ...projectOptions.shape, ...shape }).describe(description),
    steps(written) {
      const { checkout, quick } = { ...projectOptions.parse(written), ...presets };
      const source = typeof checkout === 'object' ? checkout : {};
      const all = [
        ...(checkout ? [{ type: 'checkout', mode: quick ? 'update' : 'copy', ...source }] : []),
        ...steps(written as z.infer<z.ZodObject<Shape>>),
      ];
      const shared = { workdir: source.workdir, useProgress: quick ? false : undefined };
      return all.map((step) => withoutUnset({ ...step, ...shared }));
    },
  });
}

function withoutUnset(step: WrittenStep): WrittenStep {
  return Object.fromEntries(Object.entries(step).filter(([, value]) => value !== undefined));
}
