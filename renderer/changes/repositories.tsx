import { FolderGit2, Inbox, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { useList } from '../api/queries.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { ErrorText, Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';

export function Repositories(): ReactNode {
  const { data: repositories = [] } = useList('repositories');
  return (
    <ul aria-label="Repositories" className="bg-canvas empty:hidden">
      {repositories.map(({ name, address, isChangeSource, polledAt, error }) => (
        <li key={name} className="border-b px-5 py-2">
          <div className="flex items-center gap-1.5">
            {isChangeSource ? (
              <Inbox size={14} className="text-muted" />
            ) : (
              <FolderGit2 size={14} className="text-muted" />
            )}
            <Line text={name} className="max-w-48 shrink-0 font-medium" />
            <Line text={address} className="mx-1.5 flex-1 font-mono text-sm text-muted" />
            <span className="mr-1.5 shrink-0 text-sm text-muted">
              {polledAt ? (
                <>
                  Polled <RelativeTime time={polledAt} />
                </>
              ) : (
                'Not polled yet'
              )}
            </span>
            <CommandButton
              needs="report"
              run={() => call('POST /repositories/:name/poll', { params: { name } })}
              icon={RefreshCw}
              label={`Poll now: ${name}`}
            >
              Poll now
            </CommandButton>
          </div>
          <div className="pl-5">{error && <ErrorText>{error}</ErrorText>}</div>
        </li>
      ))}
    </ul>
  );
}
