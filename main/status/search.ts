import type { SearchResults } from '../model/views/results/project-status.ts';
import type { Store } from '../store/store.ts';

const MOST_FOUND = 10;
/** There is no full-text index, so a search reads only this many of the farm's latest refs and commits. */
const [REFS_READ, COMMITS_READ] = [10_000, 5000];
const HASH_PREFIX = /^[\da-f]{4,}$/i;

/** The refs and commits of some repositories that hold every word of a text, and the commits whose id begins with it. */
export function searchRepositories(
  { refs, commits }: Pick<Store, 'refs' | 'commits'>,
  repositories: readonly string[],
  text: string,
): SearchResults {
  const words = text.toLowerCase().match(/\S+/g) ?? [];
  const matches = (candidate: string): boolean => {
    const lower = candidate.toLowerCase();
    return words.every((word) => lower.includes(word));
  };
  const known = new Set(repositories);

  const isExact = ({ name }: { name: string }): number => Number(name.toLowerCase() === words.join(' '));
  const foundRefs = refs
    .latestNames(REFS_READ)
    .filter(({ repository, name }) => known.has(repository) && matches(name))
    .sort((first, second) => isExact(second) - isExact(first));

  const byId = (HASH_PREFIX.test(text) ? repositories : []).flatMap((repository) =>
    commits
      .startingWith(repository, text.toLowerCase(), MOST_FOUND)
      .map((revision) => ({ repository, revision })),
  );
  const bySubject = commits
    .latestSubjects(COMMITS_READ)
    .filter(
      ({ repository, revision, subject }) => known.has(repository) && (revision === text || matches(subject)),
    );
  const foundCommits = new Map(
    [...byId, ...bySubject].map(({ repository, revision }) => [
      `${repository} ${revision}`,
      { repository, revision },
    ]),
  );

  return {
    refs: foundRefs.slice(0, MOST_FOUND),
    commits: [...foundCommits.values()]
      .slice(0, MOST_FOUND)
      .map((commit) => ({ ...commit, subject: commits.subjectOf(commit) })),
  };
}
