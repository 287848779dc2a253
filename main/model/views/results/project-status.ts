import { z } from 'zod';
import { buildBrief, buildsetView } from '../builds/build.ts';
import { configError } from '../farm/farm.ts';
import { buildReference, result, time } from '../fields.ts';
import { commitView } from './problem.ts';
import { statusState } from './status.ts';

export const commitBrief = z
  .object({
    revision: z.string(),
    subject: z.string().nullable().describe('The first line of its message. Null if that is not known.'),
    who: z.string().nullable(),
    when: time.nullable(),
    state: statusState,
    dueAt: time.nullable().describe('When a scheduler will ask for its builds, if it waits for a timer.'),
  })
  .meta({ id: 'CommitBrief' });
export type CommitBrief = z.infer<typeof commitBrief>;

export const refKind = z.enum(['branch', 'tag', 'pullRequest']);
export type RefKind = z.infer<typeof refKind>;

export const refView = z
  .object({
    name: z.string().nullable().describe('As the `branch` of its builds. Null where branches have no names.'),
    isDefault: z.boolean(),
    isOwn: z.boolean().describe('Whether the caller is the author of its latest commit.'),
    commit: commitBrief.describe('Its latest commit.'),
    state: statusState.describe('That of its newest commit that was built.'),
    failed: z.array(z.string()).describe('The builders whose verdict on it is a failure.'),
    notRunHere: z.int().describe("How many of its workflows' jobs the farm did not run."),
    hasPipelineErrors: z.boolean().describe('Whether it fails for errors in its pipeline.'),
  })
  .meta({ id: 'Ref' });
export type RefView = z.infer<typeof refView>;

const sharedFailure = z
  .object({
    step: z.string().nullable().describe('Null if the build failed outside its steps.'),
    suite: z.string(),
    test: z.string().nullable().describe('Null for a step that failed with no failed test.'),
    message: z.string().describe('Its first line.'),
    builds: z.array(buildReference.extend({ result: result.nullable() })),
    problem: z.int().nullable(),
    suspectCount: z.int().describe('How many commits may have caused it.'),
    culprit: commitView.nullable(),
    suspect: commitView.nullable().describe('The only commit since it last passed, if there is just one.'),
  })
  .meta({ id: 'SharedFailure' });
export type SharedFailure = z.infer<typeof sharedFailure>;

const failures = z
  .array(sharedFailure)
  .describe('The first failures of the failed builds. One that several builds share is listed once.');

export const projectView = z
  .object({
    name: z.string().describe('That of its repository.'),
    error: z.string().nullable().describe('Why the last poll failed.'),
    defaultBranch: refView.nullable().describe('Null until a commit of it is known.'),
    failures,
    pipelineError: configError.nullable().describe("The first error in the default branch's pipeline."),
    commits: z.array(commitBrief).describe('The latest of the default branch, newest first.'),
    running: z.array(buildBrief).describe('The oldest few, on any branch.'),
    runningCount: z.int(),
    stoppingCount: z.int().describe('How many of the running builds are being stopped.'),
    active: z
      .array(refView)
      .describe("The first few other branches and pull requests, the caller's own first."),
    refCounts: z.record(refKind, z.int()),
  })
  .meta({ id: 'ProjectStatus' });
export type ProjectView = z.infer<typeof projectView>;

export const commitDetail = commitBrief
  .extend({
    repository: z.string(),
    comments: z.string().describe('Its whole message.'),
    commentsLength: z.int().describe('Of the whole message, however little `?comments=` asks for.'),
    files: z.array(z.string()),
    fileCount: z.int().describe('Of all its files, however few `?files=` asks for.'),
    refs: z
      .array(z.string())
      .describe('The branches, tags and pull requests on which it was reported or built.'),
    builds: z.array(buildBrief).describe('Newest first.'),
    buildsets: z.array(buildsetView).describe('Newest first. At most 20.'),
    failures,
    errors: z.array(configError).describe('What is wrong with its pipeline.'),
    broke: z
      .array(
        z.object({
          problem: z.int(),
          builder: z.string(),
          step: z.string(),
          suite: z.string(),
          test: z.string().nullable(),
        }),
      )
      .describe('The problems of which it is the culprit. At most 20.'),
    try: z.int().nullable().describe("For a revision that is only a try's work, the id of that build set."),
  })
  .meta({ id: 'CommitDetail' });
export type CommitDetail = z.infer<typeof commitDetail>;

export const searchResults = z
  .object({
    refs: z
      .array(z.object({ repository: z.string(), name: z.string() }))
      .describe('At most 10 branches, tags and pull requests, of the 10,000 that moved last.'),
    commits: z
      .array(commitBrief.pick({ revision: true, subject: true }).extend({ repository: z.string() }))
      .describe('At most 10. Any commit is found by its id, and the latest 5,000 also by their subjects.'),
  })
  .meta({ id: 'SearchResults' });
export type SearchResults = z.infer<typeof searchResults>;
