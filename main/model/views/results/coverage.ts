import { z } from 'zod';

export const lineCounts = z.object({
  lines: z.int().describe('How many lines could have run.'),
  covered: z.int().describe('How many of them did.'),
});
export type LineCounts = z.infer<typeof lineCounts>;

const fileCoverage = z.object({ path: z.string().describe('In the repository.'), ...lineCounts.shape });
export type FileCoverage = z.infer<typeof fileCoverage>;

const changedFile = fileCoverage.extend({
  coveredLines: z.array(z.int()).describe('The numbers of the changed lines that ran.'),
  uncoveredLines: z.array(z.int()).describe('The numbers of those that did not.'),
  diff: z.string().optional().describe('Its hunks, with `?diff=true`, as far as they fit in 512 KiB in all.'),
});
export type ChangedFile = z.infer<typeof changedFile>;

const changedCoverage = lineCounts.extend({
  since: z
    .string()
    .nullable()
    .describe("The revision that the diff starts from. Null for the commit's parent."),
  files: z.array(changedFile).describe('Those with a changed line that could have run.'),
  truncated: z.boolean().describe('Whether the diff was too large to be read to its end.'),
});
export type ChangedCoverage = z.infer<typeof changedCoverage>;

export const coverageView = lineCounts
  .extend({
    baseline: lineCounts
      .extend({ number: z.int(), revision: z.string().nullable() })
      .nullable()
      .describe("The builder's nearest earlier build that has coverage."),
    changed: changedCoverage.nullable().describe('Null where the repository gives no diff.'),
    files: z.array(fileCoverage).describe('By path.'),
    fileCount: z.int().describe('Of all its files, however few `?files=` asks for.'),
  })
  .meta({ id: 'Coverage' });
export type CoverageView = z.infer<typeof coverageView>;
