import type { Measure } from '../../main/model/views/builds/trends.ts';

/** One colour of a chart. */
export interface Layer {
  readonly name: string;
  /** The name of a colour token. */
  readonly colour: string;
  readonly values: readonly (number | null)[];
}

const STEP_COLOURS = ['--series-1', '--series-2', '--series-3', '--series-4', '--series-5', '--series-6'];
const REST = '--series-rest';
const TEST_COLOURS: Record<string, string> = { passed: '--series-good', failed: '--series-bad' };
const COLOURS: Record<Measure['kind'], string> = {
  duration: REST,
  tests: '--series-1',
  coverage: '--series-good',
  passRate: '--series-good',
  queueTime: '--series-2',
  warnings: '--series-4',
  treeSize: '--series-3',
  property: '--series-1',
};

/** Below this share of the time, what lies between the steps is not worth a colour. */
const NEGLIGIBLE = 0.01;

/** A measure's layers, from the bottom up. */
export function layersOf(measure: Measure): Layer[] {
  const { kind, name, values, parts } = measure;
  return kind === 'duration' && parts.length > 0
    ? stepLayers(measure)
    : [{ name, values, colour: COLOURS[kind] }];
}

/**
 * The values to list for one build, from the top down. They include failed tests, which are too few to draw
 * as a layer.
 */
export function readingsOf({ kind, parts }: Measure, layers: readonly Layer[]): Layer[] {
  if (kind !== 'tests') return layers.toReversed();
  return parts.map((part) => ({ ...part, colour: TEST_COLOURS[part.name] ?? REST }));
}

/** The steps that take longest, in their order, and above them all the rest. */
function stepLayers({ values, parts }: Measure): Layer[] {
  const longest = parts
    .toSorted((one, other) => sum(other.values) - sum(one.values))
    .slice(0, STEP_COLOURS.length);
  const steps = parts
    .filter((part) => longest.includes(part))
    .map((part) => ({ ...part, colour: STEP_COLOURS[longest.indexOf(part)] ?? REST }));
  const rest = values.map((total, build) =>
    Math.max((total ?? 0) - sum(steps.map((step) => step.values[build])), 0),
  );
  if (steps.length === parts.length && sum(rest) <= sum(values) * NEGLIGIBLE) return steps;
  return [
    ...steps,
    { name: steps.length < parts.length ? 'other steps' : 'between steps', colour: REST, values: rest },
  ];
}

/** For each layer, the height of its top. Null where nothing so far was measured. */
export function stack(layers: readonly Layer[]): (number | null)[][] {
  let below: (number | null)[] = [];
  return layers.map(({ values }) => {
    below = values.map((value, build) =>
      value === null ? (below[build] ?? null) : value + (below[build] ?? 0),
    );
    return below;
  });
}

/** The places of the values that have no measured neighbour, and so lie on no line. */
export function isolatedIn(values: readonly (number | null)[]): number[] {
  const isMeasured = (build: number): boolean => (values[build] ?? null) !== null;
  return [...values.keys()].filter(
    (build) => isMeasured(build) && !isMeasured(build - 1) && !isMeasured(build + 1),
  );
}

function sum(values: readonly (number | null | undefined)[]): number {
  return values.reduce<number>((total, value) => total + (value ?? 0), 0);
}
