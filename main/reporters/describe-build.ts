import { causeAmong } from '../builds/verdict.ts';
import type { ChangeExcerpt } from '../model/source/change.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { isFailure } from '../model/result.ts';
import { toTime } from '../model/views/fields.ts';
import {
  type FailedStep,
  type FinishedBuild,
  type ReportedCommit,
  type ReportedStep,
  type StartedBuild,
} from '../sdk/report.ts';
import { type Build, valuesOf } from '../store/builds/builds.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import { tailOf } from './build-logs.ts';
import { buildUrl, placeUrl } from './links.ts';

/** The tables from which a build's report is written. */
export type ReportStore = Pick<
  Store,
  'builds' | 'buildsets' | 'changes' | 'findings' | 'logs' | 'requests' | 'steps'
>;

// These limits keep a report small, since a dead server leaves a thousand reports in the database.
const MAX_CHANGES = 25;
const MAX_FILES = 20;
const MAX_FINDINGS = 20;
const MAX_TEXT = 1000;

export function describeStarted(store: ReportStore, build: Build, farmUrl: string): StartedBuild {
  const { id, builder, number, worker, reason, repository, branch, revision } = build;
  const changes = store.changes.ofBuild(id);
  const properties = Object.entries(valuesOf(store.builds.properties(id)));
  return {
    ...{ id, builder, number, worker, reason, repository, branch, revision },
    buildsets: store.requests.ofBuild(id).map(({ buildset }) => buildset),
    category: store.builds.definition(id).category,
    url: buildUrl(farmUrl, build),
    try: build.kind === 'try',
    untrusted: build.trust === 'untrusted',
    startedAt: toTime(build.startedAt),
    properties: Object.fromEntries(
      properties.map(([name, value]) => [name, typeof value === 'string' ? clip(value, MAX_TEXT) : value]),
    ),
    blame: changes.authors,
    owners: store.buildsets.ownersOfBuild(id),
    changes: describeChanges(store, changes.ids),
    changeCount: changes.ids.length,
  };
}

export function describeFinished(store: ReportStore, build: Build, farmUrl: string): FinishedBuild {
  const { id, result, finishedAt, text } = build;
  if (result === null || finishedAt === null) throw new Error(`Build ${id} has not finished.`);
  const started = describeStarted(store, build, farmUrl);
  const steps = store.steps.ofBuild(id);
  const failed = isFailure(result) ? failedStepOf(steps, store.builds.definition(id)) : undefined;
  const failedTests = store.findings.failed(id, MAX_FINDINGS);
  return {
    ...started,
    result,
    text: clip(text, MAX_TEXT),
    finishedAt: toTime(finishedAt),
    previousResult: build.previousResult,
    steps: steps.map((step) => describeStep(step, started.url)),
    failedStep: failed ? describeFailure(store, failed, started.url) : null,
    tests: store.steps.testCounts(id),
    failedTests: failedTests.map(({ suite, name, message }) => ({
      suite: clip(suite, MAX_TEXT),
      name: clip(name, MAX_TEXT),
      message: clip(message ?? '', MAX_TEXT),
    })),
  };
}

/** A step may fail without failing its build, so each step's flags count too. */
function failedStepOf(records: readonly StepRecord[], { steps }: BuilderDefinition): StepRecord | undefined {
  return causeAmong(
    records.flatMap((record) => {
      const step = steps[record.position];
      return step && record.result ? { ...step, ...record, result: record.result } : [];
    }),
  );
}

export function describeChanges(store: ReportStore, ids: readonly number[]): ReportedCommit[] {
  return ids
    .slice(-MAX_CHANGES)
    .flatMap((change) => store.changes.excerpt(change, { files: MAX_FILES, comments: MAX_TEXT }) ?? [])
    .map(describeChange);
}

function describeChange(change: ChangeExcerpt): ReportedCommit {
  const { who, revision, branch, comments, committedAt, files, fileCount } = change;
  return { who, revision, branch, comments, when: toTime(committedAt), files, fileCount };
}

function describeStep({ name, result, text }: StepRecord, url: string): ReportedStep {
  return {
    name,
    result: result ?? 'skipped',
    text: clip(text, MAX_TEXT),
    url: placeUrl(url, { step: name }),
  };
}

function describeFailure(store: ReportStore, step: StepRecord, url: string): FailedStep {
  const errors = store.findings
    .diagnostics(step.build, step.name, 0, MAX_FINDINGS)
    .filter(({ severity }) => severity === 'error')
    .map(({ severity, message, file, line, column }) => ({
      severity,
      message: clip(message, MAX_TEXT),
      file: file ?? undefined,
      line: line ?? undefined,
      column: column ?? undefined,
    }));
  return { ...describeStep(step, url), tail: tailOf(store.logs, step.id), errors };
}
