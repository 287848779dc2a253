import type { z } from 'zod';

/** A step as `farm.yaml` would have it. */
export type WrittenStep = Readonly<Record<string, unknown>>;

/** A recipe for a kind of project. It only writes steps, which are then read like any others. */
export interface FactoryType<Options = unknown> {
  readonly options: z.ZodType<Options>;
  steps(options: Options): WrittenStep[];
}

export function defineFactory<Options>(type: FactoryType<Options>): FactoryType<Options> {
  return type;
}
