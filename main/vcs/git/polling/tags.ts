import { isTag } from '../../../model/source/tag.ts';
import type { PolledChange } from '../../../sdk/repository.ts';
import type { Mirror, Refs } from '../mirror.ts';
import { readCommits } from './new-commits.ts';

type Source = Pick<Mirror, 'run'>;

/** The tags among `refs`, each with the commit that it leads to. A tag of a tree or a file is left out. */
export async function taggedCommits(repository: Source, refs: Refs): Promise<Refs> {
  const input = [...refs].flatMap(([ref, object]) => (isTag(ref) ? `${object}^{commit} ${ref}\n` : []));
  if (input.length === 0) return new Map();
  const answers = await repository.run(['cat-file', '--batch-check=%(objectname) %(rest)'], input.join(''));
  const lines = answers.matchAll(/^([\da-f]+) (refs\/.+)$/gm);
  return new Map([...lines].map(([, commit = '', ref = '']) => [ref, commit]));
}

/** One change for each tag, with the author and message of its commit. A tag changes no files. */
export async function changesOfTags(repository: Source, tags: Refs): Promise<PolledChange[]> {
  const commits = await readCommits(repository, [...tags.values()], { withFiles: false });
  return [...tags].flatMap(([branch, revision]) => {
    const commit = commits.get(revision);
    return commit ? { ...commit, branch, onDefaultBranch: false } : [];
  });
}
