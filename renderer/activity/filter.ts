import type { BuilderView } from '../../main/model/views/builds/builder.ts';

type Named = Pick<BuilderView, 'name' | 'group' | 'category' | 'repositories'>;

function matches({ name, group }: Named, wanted: string): boolean {
  const exact = /^"(.*)"$/.exec(wanted)?.[1];
  if (exact !== undefined) return exact === name || exact === group;
  return name.toLowerCase().includes(wanted.replace(/^"/, '').toLowerCase());
}

/**
 * Filters builders. `names` is a comma-separated list of parts of names, in any case, or of whole names in quotes. An
 * empty filter matches every builder.
 */
export function filterBuilders<Builder extends Named>(
  builders: Builder[],
  names: string,
  categories: readonly (string | null)[],
  repository = '',
): Builder[] {
  const parts = names.split(',').flatMap((part) => part.trim() || []);
  return builders.filter(
    (builder) =>
      (repository === '' || builder.repositories.includes(repository)) &&
      (categories.length === 0 || categories.includes(builder.category)) &&
      (parts.length === 0 || parts.some((part) => matches(builder, part))),
  );
}

/** Splits the branch filter. A branch's name may hold a comma, so `a,b` asks for the branches `a,b`, `a` and `b`. */
export function splitBranches(text: string): string[] {
  const words = text.split(/,?(?:\s+|$)/);
  return [...new Set(words.flatMap((word) => [word, ...word.split(',')]))].filter(Boolean);
}
