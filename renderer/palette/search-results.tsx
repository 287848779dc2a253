import { useQuery } from '@tanstack/react-query';
import { GitCommitHorizontal } from 'lucide-react';
import type { Answer } from '../../main/contract/types.ts';
import { commitPath } from '../api/paths.ts';
import { resource } from '../api/queries.ts';
import { shortRevision } from '../format/text.ts';
import { refPath } from '../projects/queries.ts';
import { describeRef } from '../ui/ref-name.tsx';
import { useSettled } from '../ui/use-settled.ts';
import type { Entry } from './entry.ts';
import { byGroup } from './find.ts';
import { jump } from './jump.ts';

const SHORTEST_TEXT = 2;
const LONGEST_TEXT = 200;

type Found = Answer<'GET /search'>;

function refEntry({ repository, name }: Found['refs'][number]): Entry {
  const { Icon, text } = describeRef(name);
  return {
    group: 'Branches and tags',
    id: `${repository} ${name}`,
    name: text,
    hint: repository,
    icon: <Icon size={14} />,
    run: () => jump(refPath(repository, name)),
  };
}

function commitEntry({ repository, revision, subject }: Found['commits'][number]): Entry {
  return {
    group: 'Commits',
    id: `${repository} ${revision}`,
    name: subject || shortRevision(revision),
    hint: subject ? `${shortRevision(revision)} · ${repository}` : repository,
    icon: <GitCommitHorizontal size={14} />,
    run: () => jump(commitPath(repository, revision)),
  };
}

interface SearchResults {
  groups: [group: string, entries: Entry[]][];
  isPending: boolean;
  error: string | undefined;
}

/** The branches and commits that the master finds. Results for earlier text are hidden, since Enter would open one. */
export function useSearchResults(typed: string): SearchResults {
  const text = typed.trim().slice(0, LONGEST_TEXT);
  const isWanted = text.length >= SHORTEST_TEXT;
  const isSettled = useSettled(text) === text;
  const { data, error } = useQuery({
    ...resource(['branches'], 'GET /search', { query: { text } }),
    enabled: isWanted && isSettled,
    gcTime: 0,
  });
  return {
    groups: byGroup(data ? [...data.refs.map(refEntry), ...data.commits.map(commitEntry)] : []),
    isPending: isWanted && !data && !error,
    error: error ? `Branches and commits could not be searched. ${error.message}` : undefined,
  };
}
