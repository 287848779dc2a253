import { GitCommitHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CommitBrief } from '../../main/model/views/results/project-status.ts';
import { usePages } from '../api/queries.ts';
import { Due } from '../changes/outcome.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { authorColumns } from './commit-columns.tsx';
import { lookOfCommit, StateBadge } from './commit-state.tsx';

/** The commits of a branch, or with an empty `branch` of the default one. */
export function CommitTable({ repository, branch }: { repository: string; branch: string }): ReactNode {
  const query = usePages(['projects'], 'GET /repositories/:name/commits', {
    params: { name: repository },
    query: { branch },
  });
  const columns: Column<CommitBrief>[] = [
    { heading: 'Commit', cell: (commit) => <CommitLink repository={repository} {...commit} /> },
    {
      heading: 'Status',
      width: 'w-40',
      cell: (commit) =>
        commit.dueAt && commit.state === 'none' ? (
          <Due time={commit.dueAt} />
        ) : (
          <StateBadge {...lookOfCommit(commit)} />
        ),
    },
    ...authorColumns((commit: CommitBrief) => commit),
  ];
  return (
    <>
      <Loaded
        query={query}
        empty={
          <Placeholder icon={GitCommitHorizontal} title="No commits">
            A commit is listed once a poll has found it or a build has checked it out.
          </Placeholder>
        }
      >
        {(commits) => (
          <Table label="Commits" columns={columns} rows={commits} keyOf={({ revision }) => revision} />
        )}
      </Loaded>
      <LoadMore query={query}>Show older commits</LoadMore>
    </>
  );
}
