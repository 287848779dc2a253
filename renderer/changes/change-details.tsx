import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode } from 'react';
import type { ChangeView } from '../../main/model/views/starting/change.ts';
import { resource } from '../api/queries.ts';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Button } from '../ui/button.tsx';
import { LinkedText, TextLink } from '../ui/links.tsx';
import { ErrorText } from '../ui/text.tsx';

export const AT_FIRST = { files: 100, comments: 10_000 };

/** A change's message and files. `listed` may be cut short, so the rest is fetched here. */
export function ChangeDetails({ listed }: { listed: ChangeView }): ReactNode {
  const { id, who, repository, category, fileCount, commentsLength } = listed;
  const [wanted, setWanted] = useKeptState(`wanted of change ${id}`, AT_FIRST);
  const query = useQuery({
    ...resource(['change details'], 'GET /changes/:id', { params: { id }, query: wanted }),
    enabled: listed.files.length < fileCount || listed.comments.length < commentsLength,
    placeholderData: keepPreviousData,
  });
  const part: PartProps = {
    change: query.data ?? listed,
    busy: query.isPlaceholderData,
    onMore: (size) => setWanted({ ...wanted, ...size }),
  };

  return (
    <div className="mt-2 mb-1 ml-5 flex flex-col gap-2 rounded-md border bg-sunken p-3 break-words">
      <Message {...part} />
      <div className="flex justify-between gap-4 text-sm *:last:shrink-0">
        <p className="min-w-0 text-muted">
          {[who, repository, category, plural(fileCount, 'file')].filter(Boolean).join(' · ')}
        </p>
        <TextLink href={`/changes/${id}`}>Change {id}</TextLink>
      </div>
      <FileList {...part} />
      {query.error && <ErrorText>{query.error.message}</ErrorText>}
    </div>
  );
}

interface PartProps {
  change: Pick<ChangeView, 'comments' | 'commentsLength' | 'files' | 'fileCount'>;
  busy: boolean;
  /** Asks for more than is shown at first. */
  onMore: (size: Partial<typeof AT_FIRST>) => void;
}

export function Message({ change: { comments, commentsLength }, busy, onMore }: PartProps): ReactNode {
  return (
    <>
      <p className="whitespace-pre-wrap">
        {comments.length > AT_FIRST.comments ? comments.trim() : <LinkedText text={comments.trim()} />}
      </p>
      {commentsLength > Math.max(comments.length, AT_FIRST.comments) && (
        <div>
          <Button busy={busy} onClick={() => onMore({ comments: commentsLength })}>
            Show the whole message
          </Button>
        </div>
      )}
    </>
  );
}

export function FileList({ change: { files, fileCount }, busy, onMore }: PartProps): ReactNode {
  return (
    <>
      <Files files={files} />
      {fileCount > Math.max(files.length, AT_FIRST.files) && (
        <div>
          <Button busy={busy} onClick={() => onMore({ files: fileCount })}>
            {`Show all ${plural(fileCount, 'file')}`}
          </Button>
        </div>
      )}
    </>
  );
}

function Files({ files }: { files: string[] }): ReactNode {
  if (files.length <= AT_FIRST.files) {
    return (
      <ul aria-label="Files" className="font-mono text-sm empty:hidden">
        {files.map((file, index) => (
          <li key={index}>{file}</li>
        ))}
      </ul>
    );
  }
  // With thousands of files, one block of text is laid out much faster than an element for each.
  return (
    <pre
      role="group"
      aria-label="Files"
      tabIndex={0}
      className="max-h-[60vh] overflow-auto font-mono text-sm"
    >
      {files.join('\n')}
    </pre>
  );
}
