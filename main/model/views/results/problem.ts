import { z } from 'zod';
import { testStatuses } from '../../findings.ts';
import { bisectionStates, resolutions } from '../../problem.ts';
import { buildReference, commitFields, result, stopping, time } from '../fields.ts';
import { placeFields } from './findings.ts';

export const commitView = z
  .object({
    revision: z.string(),
    who: z.string(),
    summary: z.string().describe('The first line of its message.'),
    when: time,
  })
  .meta({ id: 'Commit' });
export type CommitView = z.infer<typeof commitView>;

export const muteView = z
  .object({
    id: z.int(),
    builder: z.string().nullable().describe('Null for every builder.'),
    suite: z.string(),
    name: z.string(),
    reason: z.string(),
    owner: z.string(),
    until: time,
  })
  .meta({ id: 'Mute' });
export type MuteView = z.infer<typeof muteView>;

const subject = z.object({
  step: z.string(),
  suite: z.string(),
  test: z.string().nullable().describe('Null for a step that failed with no failed test.'),
});

export const problemView = subject
  .extend({
    id: z.int(),
    builder: z.string(),
    repository: z.string().nullable(),
    branch: z.string().nullable(),
    state: z.enum(['open', 'resolved']),
    resolution: z.enum(resolutions).nullable().describe('Why it is resolved.'),
    cause: z.string().describe('An opaque text, which is equal for the problems that have one cause.'),
    message: z.string().describe('Of its latest failure.'),
    openedAt: time,
    resolvedAt: time.nullable(),
    lastGoodBuild: z.int().nullable(),
    firstBuild: z.int().describe('Of another branch, if its own has inherited the failure.'),
    lastBuild: z.int(),
    resolvedBuild: z.int().nullable().describe('Null too if no build resolved it.'),
    failures: z.int().describe('In how many builds.'),
    builders: z.array(z.string()).describe('Those on which the same thing fails, its own included.'),
    passesOn: z.array(z.string()).describe('Those that have passed it since it began to fail.'),
    flaky: z.boolean(),
    mute: muteView.nullable(),
    suspects: z.array(commitView).describe('The commits not yet ruled out, newest first. At most 20.'),
    suspectCount: z.int(),
    culprit: commitView.nullable(),
    bisection: z
      .object({
        state: z.enum(bisectionStates),
        builder: z.string().describe('Where it runs. Builders with the same failure share one bisection.'),
        note: z.string().describe('What it is doing, or why it ended as it did.'),
        builds: z.array(
          z.object({
            number: z.int(),
            revision: z.string(),
            subject: commitFields.subject,
            outcome: z.enum(['passed', 'failed', 'unknown']),
          }),
        ),
      })
      .nullable(),
    canBisect: z.boolean().describe('Whether it is open, has commits to search, and no search under way.'),
  })
  .meta({ id: 'BuildProblem' });
export type ProblemView = z.infer<typeof problemView>;

export const diffView = z.object({ diff: z.string(), truncated: z.boolean() }).meta({ id: 'Diff' });
export type DiffView = z.infer<typeof diffView>;

const failureView = subject.extend({
  message: z.string(),
  standing: z
    .enum(['new', 'known', 'flaky', 'muted', 'unknown'])
    .describe('For a try or a pull request, `known` means that its base fails too.'),
  detail: z.string().describe('The standing, in a sentence.'),
  ...placeFields,
  lines: z.array(z.string()).describe('The part of the output that matters.'),
  row: z.int().nullable().describe("Where the step's `stdio` log speaks of it."),
  problem: problemView.nullable(),
});
export type FailureView = z.infer<typeof failureView>;

export const explanationView = buildReference
  .extend({
    result: result.nullable(),
    stopping,
    text: z.string(),
    failures: z.array(failureView).describe('The new ones first. At most 10.'),
    failureCount: z.int(),
  })
  .meta({ id: 'Explanation' });
export type ExplanationView = z.infer<typeof explanationView>;

const testRecord = z.object({
  builder: z.string(),
  suite: z.string(),
  name: z.string(),
  flaky: z.boolean(),
  flipRate: z
    .number()
    .describe('How often a run ended otherwise than the one before on its branch, from 0 to 1.'),
  mute: muteView.nullable(),
});

export const testHistoryView = testRecord
  .extend({
    runs: z
      .array(
        z.object({
          number: z.int(),
          branch: z.string().nullable(),
          revision: z.string().nullable(),
          ...commitFields,
          startedAt: time,
          status: z.enum(testStatuses),
          message: z.string().nullable(),
          durationMs: z.number().nullable(),
        }),
      )
      .describe("In the builder's last 100 builds, newest first."),
  })
  .meta({ id: 'TestHistory' });
export type TestHistoryView = z.infer<typeof testHistoryView>;

export const flakyTestView = testRecord
  .extend({ flakes: z.int().describe('On how many revisions in the last 30 days.'), lastFlakeAt: time })
  .meta({ id: 'FlakyTest' });
export type FlakyTestView = z.infer<typeof flakyTestView>;
