import type { BuilderView } from '../../main/model/views/builds/builder.ts';

/** The names that can be forced on a repository's commit. The repository's own name stands for its whole pipeline. */
export function forceTargets(
  repository: string,
  builders: readonly Pick<BuilderView, 'name' | 'repositories'>[],
): string[] {
  const names = builders.filter(({ repositories }) => repositories[0] === repository).map(({ name }) => name);
  const hasPipeline = builders.some(({ name }) => name.startsWith(`${repository}/`));
  return [...new Set(hasPipeline ? [repository, ...names] : names)];
}
