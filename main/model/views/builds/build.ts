import { z } from 'zod';
import { changeView } from '../starting/change.ts';
import { lineCounts } from '../results/coverage.ts';
import { buildReference, commitFields, propertyValues, result, stopping, time } from '../fields.ts';
import { logView } from './log.ts';
import { requestState } from '../starting/queue.ts';

const testCounts = z.object({ passed: z.int(), failed: z.int(), skipped: z.int() });

const isRun = z
  .boolean()
  .optional()
  .describe('True for a command of `headrace run`, whose reason is that command.');

const coverage = lineCounts.optional().describe('Its totals, if it has coverage.');

export const stepView = z
  .object({
    name: z.string(),
    type: z.string(),
    state: z.enum(['pending', 'waiting', 'running', 'finished']).describe('`waiting` is for its locks.'),
    result: result.nullable(),
    text: z.string().describe('What it is doing or waiting for, or how it ended. May be empty.'),
    waitingSince: time.nullable().describe('When it began to wait for locks, if it had to.'),
    waitedFor: z.string().describe('The last thing that it waited for. Empty if it did not wait.'),
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
    eta: time.nullable().describe('When it should end, while it runs and has a history.'),
    logs: z.array(logView),
    links: z.array(z.object({ name: z.string(), url: z.string() })),
    commit: z
      .object({ revision: z.string(), ...commitFields })
      .nullable()
      .describe('What it checked out.'),
    tests: testCounts,
    hasIncompleteTests: z.boolean().describe('Whether more tests may have run, or failed, than are listed.'),
    diagnostics: z.object({ errors: z.int(), warnings: z.int(), notices: z.int() }),
    triggered: z.array(z.int()).describe('The build sets that it submitted.'),
    part: z.int().nullable().describe("The number of the part that ran it. Null for the build's own steps."),
    files: z.int().nullable().describe('How many files it has, if it is a batch of a split step.'),
  })
  .meta({ id: 'Step' });
export type StepView = z.infer<typeof stepView>;

export const partView = z
  .object({
    number: z.int().describe('The first is that of the worker on which the build started.'),
    worker: z.string(),
    instance: z.int().nullable(),
    result: result
      .nullable()
      .describe('How the part itself ended, whatever its batches gave. Null while it runs.'),
    text: z.string().describe('Why it ended early. May be empty.'),
    startedAt: time,
    finishedAt: time.nullable(),
    files: z.int().describe('How many files it has finished.'),
    steps: z
      .array(stepView)
      .describe('Its runs of the earlier steps, and then its batches. The first part has only batches.'),
  })
  .meta({ id: 'Part' });
export type PartView = z.infer<typeof partView>;

export const buildBrief = buildReference
  .extend({
    worker: z.string(),
    result: result.nullable().describe('Null while it runs.'),
    stopping,
    text: z.string().describe('The running step, or why the build did not pass. May be empty.'),
    try: z.boolean().describe('Whether it builds a patch, or is a run.'),
    run: isRun,
    bisect: z.boolean().describe('Whether a bisection asked for it.'),
    reason: z.string(),
    branch: z.string().nullable(),
    revision: z.string().nullable().describe('What was checked out, or else what was asked for.'),
    ...commitFields,
    submittedAt: time,
    waitedFor: z.string().describe('The last thing that its request waited for. Empty if it did not wait.'),
    startedAt: time,
    finishedAt: time.nullable(),
    eta: time.nullable().describe('When it should end, while it runs and has a history.'),
    tests: testCounts.describe('Of all its steps.'),
    coverage,
  })
  .meta({ id: 'BuildBrief' });
export type BuildBrief = z.infer<typeof buildBrief>;

export const buildView = buildBrief
  .extend({
    buildset: z.int(),
    properties: propertyValues,
    blame: z.array(z.string()),
    changes: z.array(changeView).describe('Oldest first.'),
    changeCount: z.int().describe('Of all its changes, however few `?changes=` asks for.'),
    fileCount: z.int().describe('The sum over all its changes.'),
  })
  .meta({ id: 'Build' });
export type BuildView = z.infer<typeof buildView>;

export const buildDetail = buildView
  .extend({
    steps: z.array(stepView),
    splitStep: z.string().nullable().describe('The step that workers share.'),
    parts: z.array(partView).describe('What each worker did for that step.'),
    requestedBy: z.array(z.string()).describe('Who forced or tried it. Empty if a scheduler asked.'),
    stoppedBy: z.string().nullable(),
    untrusted: z.boolean().describe("Whether it is kept from secrets and from the master's machine."),
    propertySources: z.record(z.string(), z.string()).describe('Where each property was set.'),
    parent: buildReference.nullable().describe('The build whose trigger step asked for this one.'),
    children: z.array(buildBrief.extend({ step: z.string() })),
    whyNotReused: z
      .array(z.string())
      .describe('For a builder with `inputs`: which of them changed, or why else it ran.'),
    pinned: z.boolean().describe('Whether it is kept, whatever the retention says.'),
    artifacts: z.int().describe('How many files it has uploaded.'),
    reports: z.array(z.string()).describe('The first page of each HTML report among them. At most 10.'),
  })
  .meta({ id: 'BuildDetail' });
export type BuildDetail = z.infer<typeof buildDetail>;

export const plannedBuild = z
  .object({
    builder: z.string(),
    needs: z.array(z.string()).describe('The builders of this set that must pass first.'),
    request: z.int().describe('The id of its request.'),
    state: requestState,
    result: result.nullable().describe('`skipped` if a builder that it needs did not pass.'),
    stopping,
    text: z
      .string()
      .describe('Why it is blocked or was skipped, or why its build did not pass. May be empty.'),
    build: buildReference.nullable().describe('The build that serves it, once one has started.'),
    stuck: z.string().optional().describe('Why no worker can serve it, while that is so.'),
    reusedFrom: buildReference
      .nullable()
      .describe('The earlier build that answered it, if it was not built.'),
    startedAt: time.nullable(),
    finishedAt: time.nullable(),
  })
  .meta({ id: 'PlannedBuild' });
export type PlannedBuild = z.infer<typeof plannedBuild>;

export const buildsetView = z
  .object({
    id: z.int(),
    reason: z.string(),
    try: z.boolean(),
    run: isRun,
    untrusted: z
      .boolean()
      .describe("Whether its builds are kept from secrets and from the master's machine."),
    scheduler: z.string().nullable(),
    branch: z.string().nullable(),
    revision: z.string().nullable(),
    ...commitFields,
    submittedAt: time,
    failedAt: time.nullable().describe('When its first build failed, which may be long before the finish.'),
    finishedAt: time.nullable(),
    result: result.nullable(),
    builds: z.array(buildReference.extend({ result: result.nullable(), stopping, coverage })),
    queued: z.array(z.string()).describe('The builders that have not started.'),
    plan: z.array(plannedBuild).describe('Each builder stands after those that it needs.'),
    leftOut: z
      .array(z.object({ builder: z.string(), reason: z.string() }))
      .describe('The builders that a try would have had, and that cannot run in it.'),
    parent: buildReference.nullable().describe('The build that triggered it.'),
  })
  .meta({ id: 'Buildset' });
export type BuildsetView = z.infer<typeof buildsetView>;
