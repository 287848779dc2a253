import type { ChangeLimits } from '../../contract/change-limits.ts';
import { flagsOf } from '../../model/policy.ts';
import type {
  BuildBrief,
  BuildDetail,
  BuildsetView,
  BuildView,
  StepView,
} from '../../model/views/builds/build.ts';
import type { BuiltChangeView, ChangeView } from '../../model/views/starting/change.ts';
import { type BuildReference, type Page, toTime } from '../../model/views/fields.ts';
import type { LogView } from '../../model/views/builds/log.ts';
import { buildsOfCommit } from '../../status/commit-builds.ts';
import { type Build, valuesOf } from '../../store/builds/builds.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';
import { lineCountsOf } from '../../store/builds/coverage.ts';
import type { Log } from '../../store/logs/logs.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { Store } from '../../store/store.ts';
import { type Lazy, LazyList } from '../http/lazy-json.ts';
import { presentParts } from './parts.ts';
import { presentPlan } from './plan.ts';
import { stoppingOf } from './stopping.ts';

/** The tables that the views of builds, build sets and changes read. */
export type HistoryStore = Pick<
  Store,
  | 'artifacts'
  | 'builds'
  | 'buildsets'
  | 'changes'
  | 'commits'
  | 'inputKeys'
  | 'logs'
  | 'requests'
  | 'splits'
  | 'steps'
>;

export function referenceTo({ builder, number }: Build): BuildReference {
  return { builder, number };
}

/** Undefined for a change that does not exist, as after retention has deleted it. */
export function presentChange(
  store: Pick<Store, 'changes'>,
  id: number,
  { files = Infinity, comments = Infinity }: ChangeLimits,
): ChangeView | undefined {
  const excerpt = store.changes.excerpt(id, { files, comments });
  if (!excerpt) return undefined;
  const { onDefaultBranch, overtakenBy, committedAt, receivedAt, ...change } = excerpt;
  return { ...change, files: [...change.files], when: toTime(committedAt), receivedAt: toTime(receivedAt) };
}

export function presentBuiltChange(
  store: HistoryStore,
  id: number,
  limits: ChangeLimits,
  dueTimes: ReadonlyMap<number, number>,
): BuiltChangeView | undefined {
  const change = presentChange(store, id, limits);
  return (
    change && {
      ...change,
      builds: (change.revision === null
        ? store.builds.ofChange(id)
        : buildsOfCommit(store, change.repository, change.revision)
      ).map(outcomeOf),
      queued: store.requests.buildersWaitingFor(id),
      dueAt: toTime(dueTimes.get(id) ?? null),
    }
  );
}

export function presentLog({ name, kind, rows, bytes, complete }: Log): LogView {
  return { name, kind, rows, bytes, complete: complete === 1 };
}

export function presentStep(store: HistoryStore, step: StepRecord): StepView {
  const { name, type, result, text, waitingSince, startedAt, finishedAt } = step;
  const { repository, checkoutRevision: revision } = step;
  const unfinished = startedAt !== null ? 'running' : waitingSince !== null ? 'waiting' : 'pending';
  return {
    name,
    type,
    state: result === null ? unfinished : 'finished',
    result,
    text,
    waitingSince: toTime(waitingSince),
    waitedFor: step.waitedFor,
    startedAt: toTime(startedAt),
    finishedAt: toTime(finishedAt),
    eta: toTime(step.eta),
    logs: store.logs.ofStep(step.id).map(presentLog),
    links: JSON.parse(step.links) as StepView['links'],
    tests: { passed: step.passed, failed: step.failed, skipped: step.skipped },
    commit:
      revision === null
        ? null
        : { repository, revision, subject: store.commits.subjectOf({ repository, revision }) },
    hasIncompleteTests: step.hasIncompleteTests === 1,
    diagnostics: { errors: step.errors, warnings: step.warnings, notices: step.notices },
    triggered: store.buildsets.triggeredBy(step.id),
    part: step.part === null ? null : store.splits.part(step.part).number,
    files: step.part === null ? null : store.splits.countFiles(step.id),
  };
}

export function presentSteps(store: HistoryStore, build: Build): StepView[] {
  return store.steps.ofBuild(build.id).map((step) => presentStep(store, step));
}

export function presentBrief(store: Pick<Store, 'commits' | 'steps'>, build: Build): BuildBrief {
  const { builder, number, worker, result, text, reason, repository, branch, revision } = build;
  const times = { startedAt: toTime(build.startedAt), finishedAt: toTime(build.finishedAt) };
  return {
    builder,
    number,
    worker,
    result,
    stopping: stoppingOf(build),
    text,
    reason,
    repository,
    branch,
    revision,
    subject: store.commits.subjectOf(build),
    submittedAt: toTime(build.submittedAt),
    waitedFor: build.waitedFor,
    ...times,
    eta: toTime(build.eta),
    ...flagsOf(build),
    bisect: build.kind === 'bisection',
    tests: store.steps.testCounts(build.id),
    coverage: lineCountsOf(build),
  };
}

/** A build's view, with ids in place of its changes. */
export type BuildOutline = Omit<BuildView, 'changes'> & { changes: readonly number[] };

export function outlineBuild(store: HistoryStore, build: Build): BuildOutline {
  const { ids, authors, fileCount } = store.changes.ofBuild(build.id);
  return {
    ...presentBrief(store, build),
    buildset: build.buildset,
    properties: valuesOf(store.builds.properties(build.id)),
    blame: [...authors],
    changes: ids,
    changeCount: ids.length,
    fileCount,
  };
}

/** The changes of one build share its limit on files, which goes to the oldest first. */
export function withChanges(store: HistoryStore, build: BuildOutline, limits: ChangeLimits): Lazy<BuildView> {
  const ids = build.changes.slice(Math.max(build.changes.length - (limits.changes ?? Infinity), 0));
  let files = limits.files ?? Infinity;
  const changes = LazyList.of(ids, (id) => {
    const change = presentChange(store, id, { ...limits, files });
    files -= change?.files.length ?? 0;
    return change;
  });
  return { ...build, changes };
}

export function presentBuild(store: HistoryStore, build: Build, limits: ChangeLimits): Lazy<BuildView> {
  return withChanges(store, outlineBuild(store, build), limits);
}

/** Each build is read just before it is written to the response, so that its fields are consistent with each other. */
export function listBuilds<Item>(
  store: Pick<Store, 'builds'>,
  builds: readonly Pick<Build, 'id'>[],
  present: (build: Build) => Item,
): LazyList<Item> {
  return LazyList.of(builds, ({ id }) => {
    const build = store.builds.withId(id);
    return build && present(build);
  });
}

export function presentBuilds(
  store: HistoryStore,
  { items, next }: Page<Pick<Build, 'id'>>,
  limits: ChangeLimits,
): Lazy<Page<BuildView>> {
  return { items: listBuilds(store, items, (build) => presentBuild(store, build, limits)), next };
}

export function presentBuildDetail(
  store: HistoryStore,
  build: Build,
  limits: ChangeLimits,
): Lazy<BuildDetail> {
  const properties = Object.entries(store.builds.properties(build.id));
  const steps = presentSteps(store, build);
  const parts = presentParts(store, build.id, (step) => presentStep(store, step));
  const lead = store.buildsets.get(build.buildset);
  const merged = store.requests.ofBuild(build.id).map(({ buildset }) => store.buildsets.get(buildset));
  const children = steps.flatMap(({ name, triggered }) =>
    triggered.flatMap((id) => store.builds.ofBuildset(id)).map((child) => ({ child, step: name })),
  );
  return {
    ...presentBuild(store, build, limits),
    steps,
    splitStep:
      parts.length > 0
        ? (store.builds.definition(build.id).steps.find(({ split }) => split)?.name ?? null)
        : null,
    parts,
    requestedBy: [...new Set([...merged, lead].flatMap(({ owner }) => owner ?? []))],
    stoppedBy: build.stoppedBy,
    untrusted: lead.trust === 'untrusted',
    whyNotReused: store.inputKeys.reasons(build.id),
    pinned: store.builds.isPinned(build.id),
    artifacts: store.artifacts.countFiles(build.id),
    reports: store.artifacts.indexPages(build.id),
    propertySources: Object.fromEntries(properties.map(([name, { source }]) => [name, source])),
    parent: parentOf(store, lead),
    children: LazyList.of(children, ({ child, step }) => ({ ...presentBrief(store, child), step })),
  };
}

export function presentBuildset(store: HistoryStore, buildset: Buildset): BuildsetView {
  const { id, reason, scheduler, branch, result } = buildset;
  const builds = store.builds.ofBuildset(id);
  const built = builds.find((build) => build.revision !== null);
  const source = {
    repository: buildset.repository ?? built?.repository ?? null,
    revision: buildset.revision ?? built?.revision ?? null,
  };
  const plan = presentPlan(store, id, builds);
  return {
    id,
    reason,
    ...flagsOf(buildset),
    untrusted: buildset.trust === 'untrusted',
    scheduler,
    branch,
    ...source,
    subject: store.commits.subjectOf(source),
    submittedAt: toTime(buildset.submittedAt),
    failedAt: toTime(buildset.failedAt),
    finishedAt: toTime(buildset.finishedAt),
    result,
    builds: builds.map((build) => ({ ...outcomeOf(build), coverage: lineCountsOf(build) })),
    queued: plan
      .filter(({ state }) => state === 'blocked' || state === 'queued')
      .map(({ builder }) => builder),
    plan,
    leftOut: [...buildset.leftOut],
    parent: parentOf(store, buildset),
  };
}

function parentOf(store: HistoryStore, { parentStep }: Buildset): BuildsetView['parent'] {
  return parentStep === null ? null : referenceTo(store.builds.get(store.steps.get(parentStep).build));
}

function outcomeOf(build: Build): BuildsetView['builds'][number] {
  return { ...referenceTo(build), result: build.result, stopping: stoppingOf(build) };
}
