import { isTag } from '../../model/source/tag.ts';
import type { CommitGraph } from '../../sdk/repository.ts';
import { logCommits } from './history.ts';
import type { Mirror, Refs } from './mirror.ts';

export function commitGraphOf(mirror: Mirror, branchesOf: (refs: Refs) => [string, string][]): CommitGraph {
  return {
    async fetch() {
      await mirror.withRepair(() => mirror.refresh());
    },

    async refs() {
      const refs = await mirror.refs();
      return { branches: new Map(branchesOf(refs)), tags: [...refs.keys()].filter(isTag) };
    },

    async commits(tips, known, limit) {
      // A known commit may have left the mirror, after a force push or a repair.
      const excluded = known.map((commit) => `^${commit}`);
      const options = ['--ignore-missing', '--date-order', `--max-count=${limit}`];
      const commits = await logCommits(mirror, options, [...tips, ...excluded]);
      const found = new Set(commits.map(({ revision }) => revision));
      const rest = tips.filter((tip) => !found.has(tip));
      return rest.length > 0
        ? [...(await logCommits(mirror, ['--no-walk=unsorted'], rest)), ...commits]
        : commits;
    },
  };
}
