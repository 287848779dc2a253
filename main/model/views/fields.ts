import { z } from 'zod';
import { results } from '../result.ts';

export const time = z.iso.datetime({ precision: 3 });
export const result = z.enum(results).meta({ id: 'Result' });
export const propertyValues = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));

const MAX_GIVEN_PROPERTIES = 2000;

/** The properties of a force or a try. They are counted first, which is far cheaper than checking each. */
export const givenProperties = z.preprocess((given, context) => {
  const count = typeof given === 'object' && given ? Object.keys(given).length : 0;
  if (count > MAX_GIVEN_PROPERTIES)
    context.addIssue(`there are ${count}, and the limit is ${MAX_GIVEN_PROPERTIES}`);
  return given;
}, propertyValues);

export const stopping = z
  .boolean()
  .optional()
  .describe('True from when a build is stopped until it ends. Its `alwaysRun` steps run meanwhile.');

export const buildReference = z
  .object({ builder: z.string(), number: z.int() })
  .meta({ id: 'BuildReference' });
export type BuildReference = z.infer<typeof buildReference>;

/** What a view needs beside a revision, to name its commit and to link to it. */
export const commitFields = {
  repository: z.string().nullable(),
  subject: z.string().nullable().describe("The first line of the commit's message, if that is known."),
};

export interface Page<Item> {
  items: Item[];
  /** Pass it as `cursor` to get the following page. */
  next: string | null;
}

export function toTime(ms: number): string;
export function toTime(ms: number | null): string | null;
export function toTime(ms: number | null): string | null {
  return ms === null ? null : new Date(ms).toISOString();
}
