import { testStatuses } from '../model/findings.ts';
import { isPass } from '../model/result.ts';
import type { Measure } from '../model/views/builds/trends.ts';
import type { ChartedBuild, StepFigures } from '../store/builds/trends.ts';
import { median } from './median.ts';

export interface Sample extends ChartedBuild {
  readonly steps: ReadonlyMap<string, StepFigures>;
  /** Its numeric properties. */
  readonly figures: ReadonlyMap<string, number>;
}

type Values = Measure['values'];

interface Draft extends Pick<Measure, 'kind' | 'name' | 'unit' | 'values'> {
  readonly parts?: { name: string; values: Values }[];
  readonly typical?: number;
}

/** Each point of the pass rate covers this many builds, ending with its own. */
const PASS_RATE_BUILDS = 10;
const MAX_STEPS = 50;
const MAX_PROPERTIES = 50;

const TREE_SIZE = 'tree-size-KiB';
const WARNINGS = 'warnings-count';

/** What can be charted of these builds, which come oldest first. */
export function measuresOf(samples: readonly Sample[]): Measure[] {
  const each = (read: (sample: Sample) => number | null | undefined): Values =>
    samples.map((sample) => read(sample) ?? null);
  const steps = namesIn(samples.map((sample) => sample.steps)).slice(0, MAX_STEPS);
  const properties = namesIn(samples.map(({ figures }) => figures))
    .filter((name) => name !== TREE_SIZE && name !== WARNINGS)
    .slice(0, MAX_PROPERTIES);
  const tests = each((sample) => total(sample, ...testStatuses) || null);
  const hasWarnings = samples.some((sample) => sample.figures.has(WARNINGS) || total(sample, 'warnings') > 0);

  const drafts: Draft[] = [
    {
      kind: 'duration',
      name: 'Duration',
      unit: 'ms',
      values: each(({ startedAt, finishedAt }) => Math.max(finishedAt - startedAt, 0)),
      parts: steps.map((name) => ({ name, values: each((sample) => sample.steps.get(name)?.durationMs) })),
    },
    {
      kind: 'passRate',
      name: 'Pass rate',
      unit: 'percent',
      values: samples.map((_, index) =>
        passRate(samples.slice(Math.max(index + 1 - PASS_RATE_BUILDS, 0), index + 1)),
      ),
      typical: passRate(samples),
    },
    {
      kind: 'queueTime',
      name: 'Queue time',
      unit: 'ms',
      values: each(({ submittedAt, startedAt }) => Math.max(startedAt - submittedAt, 0)),
    },
    {
      kind: 'tests',
      name: 'Tests',
      unit: 'count',
      values: tests,
      parts: testStatuses.map((name) => ({
        name,
        values: samples.map((sample, index) => (tests[index] === null ? null : total(sample, name))),
      })),
    },
    {
      kind: 'coverage',
      name: 'Coverage',
      unit: 'decimalPercent',
      values: each(({ coverableLines, coveredLines }) =>
        coverableLines > 0 ? (100 * coveredLines) / coverableLines : null,
      ),
    },
    { kind: 'warnings', name: 'Warnings', unit: 'count', values: hasWarnings ? each(warningsOf) : [] },
    {
      kind: 'treeSize',
      name: 'Tree size',
      unit: 'bytes',
      values: each(({ figures }) => figures.get(TREE_SIZE)).map((kib) => kib && kib * 1024),
    },
    ...properties
      .map((name): Draft => ({
        kind: 'property',
        name,
        unit: 'number',
        values: each(({ figures }) => figures.get(name)),
      }))
      .sort((one, other) => Number(varies(other.values)) - Number(varies(one.values))),
  ];
  return drafts.flatMap(complete);
}

function complete({ parts = [], ...draft }: Draft): Measure[] {
  const latest = draft.values.findLast((value) => value !== null);
  if (latest === undefined) return [];
  const measured = parts.flatMap((part) => {
    const typical = median(part.values);
    return typical === null ? [] : { ...part, typical };
  });
  return [{ ...draft, parts: measured, latest, typical: draft.typical ?? median(draft.values) ?? latest }];
}

/** The keys of these maps: those of the newest build in its order, and then those that only older builds have. */
function namesIn(maps: readonly ReadonlyMap<string, unknown>[]): string[] {
  const names = new Set<string>();
  for (const map of maps.toReversed()) for (const name of map.keys()) names.add(name);
  return [...names];
}

function total({ steps }: Sample, ...counts: ('passed' | 'failed' | 'skipped' | 'warnings')[]): number {
  let sum = 0;
  for (const step of steps.values()) for (const count of counts) sum += step[count];
  return sum;
}

/** A build that failed before it compiled anything has not got rid of its warnings. */
function warningsOf(sample: Sample): number | null {
  const count = total(sample, 'warnings');
  return count || (sample.figures.get(WARNINGS) ?? (isPass(sample.result) ? 0 : null));
}

function passRate(samples: readonly Sample[]): number {
  return (100 * samples.filter(({ result }) => isPass(result)).length) / samples.length;
}

function varies(values: Values): boolean {
  return new Set(values.filter((value) => value !== null)).size > 1;
}
