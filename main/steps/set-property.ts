import { z } from 'zod';
import { UserError } from '../errors/user-error.ts';
import type { PropertyValue } from '../model/farm.ts';
import { flag, reference, template } from '../model/options.ts';
import { isPass } from '../model/result.ts';
import { type CapturedOutcome, defineStep, type Step } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';

/** A property may end up in a command, and this is half of what Linux allows in one argument or variable. */
const MAX_VALUE_BYTES = 64 * 1024;

const options = shellOptions
  .extend({
    property: template()
      .optional()
      .describe("The property to set to the command's output. It is not set if the command fails.")
      .meta({ common: true }),
    strip: flag().default(true).describe('Removes white space from both ends of the output.'),
    extractFn: reference('function')
      .optional()
      .describe(
        "A plugin's function that takes the exit code, stdout and stderr, and returns an object of properties.",
      ),
  })
  .describe('Keeps what a command prints as a property for later steps.');

const extracted = z.record(z.string(), z.unknown()).nullish();

export const setProperty = defineStep({
  options,

  check({ property, extractFn }) {
    if ((property === undefined) !== (extractFn === undefined)) return undefined;
    return {
      option: property === undefined ? 'type' : 'extractFn',
      message: 'give either "property" or "extractFn"',
    };
  },

  async run(step) {
    const outcome = await step.capture(planShell(step), { log: true });
    const found = Object.entries(await propertiesFrom(step, outcome)).filter(
      ([, value]) => value !== undefined,
    );
    for (const [name, value] of found) step.setProperty(name, toValue(name, value));
    const summary = found.length > 0 ? `set ${found.map(([name]) => name).join(', ')}` : '';
    return { result: outcome.result, text: outcome.text || summary };
  },
});

async function propertiesFrom(
  step: Step<z.infer<typeof options>>,
  { result, exitCode, stdout, stderr }: CapturedOutcome,
): Promise<Record<string, unknown>> {
  const { property = '', strip, extractFn } = step.options;
  if (extractFn === undefined)
    return isPass(result) ? { [step.fill(property)]: strip ? stdout.trim() : stdout } : {};
  if (exitCode === null) return {};
  const answer = extracted.safeParse(await step.call(extractFn, exitCode, stdout, stderr));
  if (answer.success) return answer.data ?? {};
  throw new UserError(
    'invalid',
    `"${extractFn}" must return an object of properties, such as { version: '1.0' }.`,
  );
}

function toValue(name: string, value: unknown): PropertyValue {
  if (typeof value === 'number' || typeof value === 'boolean') return value;
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  if (text.length <= MAX_VALUE_BYTES && Buffer.byteLength(text) <= MAX_VALUE_BYTES) return text;
  throw new UserError(
    'failed',
    `The property "${name}" would be over the limit of 64 KiB. Upload it as a file.`,
  );
}
