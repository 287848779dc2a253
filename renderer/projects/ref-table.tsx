import { GitBranch, GitPullRequest, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { RefKind, RefView } from '../../main/model/views/results/project-status.ts';
import { nameWithin } from '../activity/columns.ts';
import { usePages } from '../api/queries.ts';
import { Due } from '../changes/outcome.tsx';
import { Badge } from '../ui/badge.tsx';
import { plural } from '../format/text.ts';
import { CommitLink } from '../ui/commit-link.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { authorColumns } from './commit-columns.tsx';
import { lookOfRef, StateBadge } from './commit-state.tsx';
import { refPath } from './queries.ts';

const KINDS = {
  branch: { one: 'Branch', many: 'Branches', icon: GitBranch },
  pullRequest: { one: 'Pull request', many: 'Pull requests', icon: GitPullRequest },
  tag: { one: 'Tag', many: 'Tags', icon: Tag },
};

interface RefTableProps {
  repository: string;
  kind: RefKind;
  search: string;
}

export function RefTable({ repository, kind, search }: RefTableProps): ReactNode {
  const query = usePages(['projects'], 'GET /repositories/:name/refs', {
    params: { name: repository },
    query: { kind, search },
  });
  const { one, many, icon } = KINDS[kind];
  const columns: Column<RefView>[] = [
    { heading: one, width: 'w-1/3 wide:w-1/4', cell: (row) => <Name repository={repository} row={row} /> },
    {
      heading: 'Status',
      width: 'w-36 wide:w-1/4',
      cell: (row) => <State repository={repository} row={row} />,
    },
    { heading: 'Latest commit', cell: ({ commit }) => <CommitLink repository={repository} {...commit} /> },
    ...authorColumns(({ commit }: RefView) => commit),
  ];
  return (
    <>
      <Loaded
        query={query}
        empty={
          <Placeholder icon={icon} title={`No ${many.toLowerCase()}`}>
            {search
              ? 'None has such a name.'
              : 'One is listed once a poll has found it or a build has checked it out.'}
          </Placeholder>
        }
      >
        {(refs) => {
          const hasOwn = refs.some(({ isOwn, isDefault }) => isOwn && !isDefault);
          const groupOf = ({ isOwn, isDefault }: RefView): string | null =>
            isDefault || !hasOwn ? null : isOwn ? 'Yours' : 'Others';
          return (
            <Table
              label={many}
              columns={columns}
              rows={refs}
              keyOf={({ name }) => name ?? ''}
              groupOf={groupOf}
            />
          );
        }}
      </Loaded>
      <LoadMore query={query}>{`Show more ${many.toLowerCase()}`}</LoadMore>
    </>
  );
}

function Name({ repository, row: { name, isDefault } }: { repository: string; row: RefView }): ReactNode {
  return (
    <div className="flex items-center gap-2">
      <Link href={refPath(repository, name)} className="flex min-w-0 font-medium hover:underline">
        <RefName name={name ?? 'trunk'} />
      </Link>
      {isDefault && <Badge>default</Badge>}
    </div>
  );
}

function State({ repository, row }: { repository: string; row: RefView }): ReactNode {
  const { failed, hasPipelineErrors, state, commit, notRunHere } = row;
  const reasons = [
    ...(hasPipelineErrors ? ['errors in its pipeline'] : []),
    ...failed.map((builder) => nameWithin(repository, builder)),
    ...(notRunHere > 0 ? [`${plural(notRunHere, 'job')} not run here`] : []),
  ];
  return (
    <>
      <div className="flex items-center gap-2">
        {!(state === 'none' && commit.dueAt) && <StateBadge {...lookOfRef(row)} />}
        <Line text={reasons.join(', ')} className="text-sm text-muted" />
      </div>
      {commit.dueAt && <Due time={commit.dueAt} />}
    </>
  );
}
