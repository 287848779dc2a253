import type { BuilderDefinition } from '../model/farm.ts';
import type { Result } from '../model/result.ts';
import { inDependencyOrder } from './dependency-order.ts';

/** One builder's place in the plan of a build set. */
export interface PlannedRequest {
  readonly builder: string;
  /** The builders of the same plan that must pass first. */
  readonly needs: readonly string[];
  /** False if the builder is in the plan only because another builder needs it. */
  readonly isAsked: boolean;
  /** Set if the builder is not from `farm.yaml`. Without it, the request uses the builder's current definition. */
  readonly definition?: BuilderDefinition;
  /** An earlier build whose result is reused, so that nothing is built. */
  readonly reuses?: { readonly build: number; readonly result: Result };
}

/** Each request comes after the requests that it needs. */
export type Plan = readonly PlannedRequest[];

type Builders = ReadonlyMap<string, BuilderDefinition>;

/** The builders that were asked for, and all that they need. Those of `own` travel with their requests. */
export function planBuilds(asked: readonly string[], ofFarm: Builders, own: Builders = new Map()): Plan {
  const needsOf = (name: string): readonly string[] => (own.get(name) ?? ofFarm.get(name))?.needs ?? [];
  const wanted = new Set(asked);
  return inDependencyOrder(asked, needsOf).map((builder) => ({
    builder,
    needs: needsOf(builder),
    isAsked: wanted.has(builder),
    definition: own.get(builder),
  }));
}

/** The names in the plan that asking for these builders would give. */
export function withNeeds(asked: readonly string[], builders: Builders): string[] {
  return planBuilds(asked, builders).map(({ builder }) => builder);
}

/** A skipped request built nothing, so it does not count as passed for the requests that need it. */
export function satisfiesNeed(result: Result | null): result is 'success' | 'warnings' {
  return result === 'success' || result === 'warnings';
}
