import type { BuilderDefinition } from '../model/farm.ts';
import { builddirOf } from '../model/pipeline.ts';

// A workflow's job whose matrix is computed, such as `widget/ci/test`, is one builder in its commit's pipeline. When
// its turn comes, it gives builders such as `widget/ci/test/22`.

/** The job that a builder of this name would have been computed from. */
export function computedFrom(builder: string): string {
  return builder.slice(0, builder.lastIndexOf('/'));
}

export function isComputed({ name, group }: BuilderDefinition): boolean {
  return group === computedFrom(name);
}

/** Lets one builder of a computed matrix be asked for by its name. Its job then gives that builder alone. */
export function withComputed(
  builders: ReadonlyMap<string, BuilderDefinition>,
  name: string,
): ReadonlyMap<string, BuilderDefinition> {
  const job = builders.get(computedFrom(name));
  if (!job?.pipeline?.job?.placement) return builders;
  return new Map(builders).set(name, { ...job, name, group: job.name, builddir: builddirOf(name) });
}
