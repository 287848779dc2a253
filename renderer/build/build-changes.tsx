import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { GitCommitHorizontal } from 'lucide-react';
import { type ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { buildParams } from '../api/paths.ts';
import { resource } from '../api/queries.ts';
import { ChangeItem } from '../changes/change-item.tsx';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Button } from '../ui/button.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { ErrorText } from '../ui/text.tsx';

const AT_FIRST = 100;
const MORE = 500;

export function BuildChanges({ build }: { build: BuildDetail }): ReactNode {
  const { blame, changeCount } = build;
  const [wanted, setWanted] = useKeptState('changes wanted', AT_FIRST);
  const query = useQuery({
    // A late commit may join a build. The count is in the query, so the build is then fetched again.
    ...resource(['change details'], 'GET /builders/:name/builds/:number', {
      params: buildParams(build),
      query: { files: 0, comments: 1000, changes: Math.min(wanted, changeCount) },
    }),
    enabled: build.changes.length < changeCount,
    placeholderData: keepPreviousData,
  });
  const { changes } = query.data ?? build;

  if (changeCount === 0) {
    return (
      <Placeholder icon={GitCommitHorizontal} title="No changes">
        This build was not started by a commit.
      </Placeholder>
    );
  }
  return (
    <>
      <Facts>
        <Fact name="Blame list">{blame.join(', ')}</Fact>
      </Facts>
      {changeCount > Math.max(changes.length, AT_FIRST) && (
        <div className="flex shrink-0 items-center gap-3 border-b px-5 py-2 text-sm text-muted">
          {`The newest ${changes.length.toLocaleString('en')} of ${plural(changeCount, 'change')}`}
          <Button busy={query.isPlaceholderData} onClick={() => setWanted(changes.length + MORE)}>
            Show earlier changes
          </Button>
        </div>
      )}
      {query.error && <ErrorText>{query.error.message}</ErrorText>}
      <ul aria-label="Changes">
        {changes.map((change) => (
          <ChangeItem key={change.id} change={change} />
        ))}
      </ul>
    </>
  );
}
