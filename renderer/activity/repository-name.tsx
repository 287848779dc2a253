import { FolderGit2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { namedPath } from '../api/paths.ts';

/** The heading of a group of builders. */
export function RepositoryName({ repository }: { repository: string | null }): ReactNode {
  if (repository === null) return <span className="truncate font-medium text-muted">No repository</span>;
  return (
    <Link
      href={namedPath('repositories', repository)}
      title={repository}
      className="flex min-h-6 min-w-0 items-center gap-1.5 font-semibold hover:underline"
    >
      <FolderGit2 size={13} className="text-muted" />
      <span className="truncate">{repository}</span>
    </Link>
  );
}
