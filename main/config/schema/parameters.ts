import { z } from 'zod';
import { integer, oneOrMore, text } from '../../model/options.ts';
import { convert } from '../../model/parameter.ts';
import type { Parameter } from '../../model/views/builds/builder.ts';

const LIMIT = 1_000_000_000;

const parameterOptions = z
  .object({
    type: z
      .enum(['text', 'integer', 'boolean', 'choice'])
      .optional()
      .describe('`choice` if it has choices, else `text`.'),
    description: text().optional().describe("The text shown beside the parameter's field."),
    default: text().optional().describe('Without a default, whoever forces a build must give a value.'),
    choices: oneOrMore(text()).optional().describe('The values that the parameter may have.'),
    min: integer(-LIMIT, LIMIT).default(-LIMIT).describe('The least value of an integer.'),
    max: integer(-LIMIT, LIMIT).default(LIMIT).describe('The greatest value of an integer.'),
  })
  .transform(({ type, description = null, choices = [], min, max, default: written }, context) => {
    const parameter: Parameter = {
      name: '',
      description,
      choices,
      min,
      max,
      default: null,
      type: type ?? (choices.length > 0 ? 'choice' : 'text'),
    };
    if ((parameter.type === 'choice') !== choices.length > 0) {
      context.addIssue({
        code: 'custom',
        path: ['type'],
        message: '"choices" and the type "choice" go together',
      });
    }
    // A boolean needs no default, since an unticked box means false.
    const given = written ?? (parameter.type === 'boolean' ? false : undefined);
    const converted = given === undefined ? { value: null } : convert(parameter, given);
    if ('value' in converted) return { ...parameter, default: converted.value };
    context.addIssue({ code: 'custom', path: ['default'], message: converted.error });
    return z.NEVER;
  });

export const parameters = z
  .record(z.string(), parameterOptions)
  .transform((entries) =>
    Object.entries(entries).map(([name, parameter]): Parameter => ({ ...parameter, name })),
  )
  .default([])
  .describe('Properties to ask for when the builder is forced.');
