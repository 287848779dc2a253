import { packBlock } from '../../agent/protocol/output-block.ts';
import type { BuildKind } from '../../main/model/policy.ts';
import type { Result } from '../../main/model/result.ts';
import { RefWriter } from '../../main/status/ref-writer.ts';
import { recordVerdict } from '../../main/status/verdicts.fixture.ts';
import type { Store } from '../../main/store/store.ts';

export interface PastBuild {
  builder?: string;
  repository?: string;
  branch?: string;
  revision?: string;
  result?: Result | null;
  kind?: BuildKind;
  startedAt?: number;
  queuedMs?: number;
  /** Each step's duration in milliseconds, by name. The tests and warnings belong to the last step. */
  steps?: Record<string, number>;
  counts?: { passed?: number; failed?: number; skipped?: number; warnings?: number };
  /** Each test's duration in milliseconds, by name. */
  tests?: Record<string, number | undefined>;
  failing?: string[];
  properties?: Record<string, string | number | boolean>;
  changes?: number[];
  hasLogs?: boolean;
}

const OUTPUT = packBlock([{ stream: 'stdout', time: 0, bytes: Buffer.from('done\n') }]);

/** Writes a build straight into a store, for a history that would take too long to make by building. */
export function addPastBuild(store: Store, past: PastBuild = {}): void {
  const {
    builder = 'full',
    branch = 'main',
    result = 'success',
    startedAt = Date.now(),
    queuedMs = 0,
  } = past;
  const { steps = { compile: 1000 }, counts = {}, tests = {}, properties = {} } = past;
  const number = store.builds.nextNumber(builder);
  const revision = past.revision ?? (number * 2654435761).toString(16).repeat(5).slice(0, 40);
  const source = {
    repository: past.repository ?? null,
    branch,
    revision,
    reason: 'a commit',
    submittedAt: startedAt - queuedMs,
  };
  const buildset = store.buildsets.add(
    { builders: [builder], changes: past.changes, ...source },
    source.submittedAt,
  );
  const definition = {
    builddir: builder,
    steps: Object.keys(steps).map((name) => ({ name, type: 'shell', options: {}, checksOut: [] })),
  };
  const build = store.builds.add(
    {
      ...source,
      builder,
      number,
      buildset,
      startedAt,
      worker: 'here',
      kind: past.kind ?? 'branch',
      trust: 'trusted',
      waitedFor: '',
    },
    definition,
    Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, { value, source: 'step' }])),
    [buildset],
  );
  store.steps.addAll(build.id, definition.steps);
  const records = store.steps.ofBuild(build.id);
  let finishedAt = startedAt;
  for (const { id, name } of records)
    store.steps.update(id, {
      startedAt: finishedAt,
      finishedAt: (finishedAt += steps[name]),
      result: 'success',
    });
  for (const { id } of past.hasLogs ? records : []) {
    store.logs.append(id, 'stdio', 1, OUTPUT);
    store.logs.completeAll(id);
  }
  const last = records[records.length - 1].id;
  store.steps.update(last, { ...counts, result });
  for (const [test, durationMs] of Object.entries(tests)) {
    const [name, suite = ''] = test.split(' > ').reverse();
    store.findings.addTest(build.id, last, {
      suite,
      name,
      status: past.failing?.includes(test) ? 'failed' : 'passed',
      durationMs,
    });
  }
  const writer = new RefWriter(store, () => undefined);
  const ref = { repository: source.repository ?? '', name: branch };
  if (!past.kind && !store.refs.firstEntryOf(ref.repository, revision, branch))
    writer.moveTo(ref, revision, startedAt);
  if (!result) return;
  store.builds.finish(build, { result, text: '', finishedAt });
  store.buildsets.update(buildset, { result, finishedAt });
  recordVerdict(store, build.id);
}
