import { z } from 'zod';
import { severities, testStatuses } from '../../findings.ts';

const row = z.int().nullable().describe("Where the step's `stdio` log speaks of it, counted from 0.");

export const placeFields = {
  file: z.string().nullable().describe('Where a test failed, as a path in the repository, if that is known.'),
  line: z.int().nullable(),
};

export const testView = z
  .object({
    id: z.int(),
    step: z.string(),
    suite: z.string(),
    name: z.string(),
    status: z.enum(testStatuses),
    flaky: z.boolean().describe('Whether it has lately both passed and failed on one revision.'),
    muted: z.boolean().describe('Whether it failed while muted.'),
    message: z.string().nullable(),
    hasOutput: z.boolean(),
    durationMs: z.number().nullable(),
    ...placeFields,
    row,
  })
  .meta({ id: 'Test' });
export type TestView = z.infer<typeof testView>;

export const testDetail = testView.extend({ output: z.string().nullable() }).meta({ id: 'TestDetail' });
export type TestDetail = z.infer<typeof testDetail>;

export const testPage = z.object({
  items: z.array(testView),
  next: z.string().nullable(),
  total: z.int().describe('How many match. A cursor is the number to skip, so any part can be asked for.'),
});
export type TestPage = z.infer<typeof testPage>;

export const diagnosticView = z
  .object({
    step: z.string(),
    severity: z.enum(severities),
    file: z.string().nullable(),
    line: z.int().nullable(),
    column: z.int().nullable(),
    message: z.string(),
    row,
  })
  .meta({ id: 'Diagnostic' });
export type DiagnosticView = z.infer<typeof diagnosticView>;
