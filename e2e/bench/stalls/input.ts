import type { TestFarm } from '../../support/farm.ts';

/** What each file of `inputs/` exports as `input`. */
export interface Input {
  /** The larger of the two sizes. The other is a tenth of it. */
  readonly size: number;
  /** What the size counts, such as "properties". */
  readonly unit: string;
  /** Starts the farm, gives it the input inside one call of `measure`, and checks the result. */
  run(farm: TestFarm, size: number, measure: Measure): Promise<void>;
}

/** Measures the running master while `work` runs, and gives what `work` gives. */
export type Measure = <Value>(work: () => Promise<Value>) => Promise<Value>;

/** A mapping with the keys `prefix0`, `prefix1` and so on. */
export function numbered<Value>(prefix: string, count: number, value: Value): Record<string, Value> {
  return Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}`, value]));
}

/** The text of a `farm.yaml` with one local worker, and the builders `b0`, `b1` and so on. */
export function farmOf(builders: number): string {
  const entries = Array.from(
    { length: builders },
    (_, at) => `  b${at}:\n    workers: [here]\n    steps:\n      - command: echo ${at}\n`,
  );
  return `workers:\n  here: { type: local }\nbuilders:\n${entries.join('')}`;
}
