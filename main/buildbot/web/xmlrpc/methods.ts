import { z } from 'zod';
import { LazyList } from '../../../api/http/lazy-json.ts';
import { type HistoryStore, listBuilds, outlineBuild } from '../../../api/views/history.ts';
import { buildPath, path } from '../../../client/client.ts';
import { noSuch } from '../../../errors/nearest-name.ts';
import type { Result } from '../../../model/result.ts';
import { type Build, valuesOf } from '../../../store/builds/builds.ts';
import type { Store } from '../../../store/store.ts';
import { Fault } from './fault.ts';
import type { Call } from './read-call.ts';
import type { Value } from './write-answer.ts';

export interface MethodDeps {
  readonly store: HistoryStore & Pick<Store, 'activity'>;
  readonly baseUrl: string;
}

const MAX_BUILDS = 10_000;

/** Buildbot's results, each at the index that is its number. */
const OLD_RESULTS = ['success', 'warnings', 'failure', 'skipped', 'exception'];

/** For Buildbot, a build that was stopped or lost its worker ended in an exception. */
function oldResult(result: Result): string {
  return OLD_RESULTS.includes(result) ? result : 'exception';
}

function outcomeOf(result: Result | null): Record<string, Value | null> {
  return { result, results: result && OLD_RESULTS.indexOf(oldResult(result)) };
}

function seconds(ms: number | null): number | null {
  return ms === null ? null : ms / 1000;
}

const KIND_WORDS: Partial<Record<Build['kind'], string>> = { try: 'try', bisection: 'bisect' };

function wordsOf({ kind, result, text }: Build): string[] {
  return [KIND_WORDS[kind] ?? '', result ?? 'running', text].filter(Boolean);
}

function summaryOf(store: HistoryStore, build: Build): Value {
  const { builder, number, finishedAt, branch, result } = build;
  const revision = valuesOf(store.builds.properties(build.id)).got_revision ?? '';
  const end = Math.floor((finishedAt ?? 0) / 1000);
  return [
    builder,
    number,
    end,
    branch ?? '',
    String(revision),
    oldResult(result ?? 'exception'),
    wordsOf(build),
  ];
}

function getAllBuildsInInterval({ store }: MethodDeps, start: number, stop: number): Value {
  const ids = store.activity.finishedBetween(start * 1000, stop * 1000, MAX_BUILDS + 1);
  if (ids.length > MAX_BUILDS)
    throw new Fault('refused', `Over ${MAX_BUILDS} builds ended in that interval. Ask for a shorter one.`);
  return listBuilds(
    store,
    ids.map((id) => ({ id })),
    (build) => summaryOf(store, build),
  );
}

function changeOf(store: HistoryStore, id: number): Value | undefined {
  const change = store.changes.find(id);
  if (!change) return undefined;
  const { who, revision, branch, files, comments, committedAt } = change;
  return { number: id, who, revision, branch, files: [...files], comments, when: seconds(committedAt) };
}

/** A negative number counts back from the newest build, as in Buildbot. */
function getBuild({ store, baseUrl }: MethodDeps, builder: string, number: number): Value {
  const build = store.builds.find(builder, number < 0 ? store.builds.nextNumber(builder) + number : number);
  if (!build) throw new Fault('refused', `${JSON.stringify(builder)} has no build ${number}.`);
  const url = baseUrl + buildPath(build);
  const view = outlineBuild(store, build);
  const steps = store.steps.ofBuild(build.id);
  return {
    builder_name: builder,
    number: build.number,
    url,
    reason: build.reason,
    slavename: build.worker,
    ...outcomeOf(build.result),
    text: wordsOf(build),
    try: view.try,
    branch: build.branch ?? '',
    revision: build.revision ?? '',
    start: seconds(build.startedAt),
    end: seconds(build.finishedAt),
    properties: view.properties,
    blame: view.blame,
    changes: LazyList.of(view.changes, (id) => changeOf(store, id)),
    steps: steps.map(({ name, text, result, startedAt, finishedAt }) => ({
      ...{ name, text: text ? [text] : [], ...outcomeOf(result) },
      start: seconds(startedAt),
      end: seconds(finishedAt),
    })),
    logs: steps.flatMap((step) =>
      store.logs.ofStep(step.id).map(({ name }) => ({
        name: `${step.name}/${name}`,
        url: url + path`/steps/${step.name}/logs/${name}`,
      })),
    ),
  };
}

type Method = (deps: MethodDeps, call: Call) => Value;

function method<Parameters extends unknown[]>(
  usage: string,
  schema: z.ZodType<Parameters>,
  run: (deps: MethodDeps, ...parameters: Parameters) => Value,
): Method {
  return (deps, call) => {
    const parameters = schema.safeParse(call.parameters).data;
    if (!parameters) throw new Fault('wrong parameters', `${call.method} takes ${usage}.`);
    return run(deps, ...parameters);
  };
}

const METHODS = new Map<string, Method>([
  [
    'getAllBuildsInInterval',
    method(
      'a start and a stop, as seconds since 1970',
      z.tuple([z.number(), z.number()]),
      getAllBuildsInInterval,
    ),
  ],
  ['getBuild', method("a builder's name and a build's number", z.tuple([z.string(), z.int()]), getBuild)],
]);

export function answer(deps: MethodDeps, call: Call): Value {
  const run = METHODS.get(call.method);
  if (!run) throw new Fault('no such method', noSuch('method', call.method, METHODS.keys()));
  return run(deps, call);
}
