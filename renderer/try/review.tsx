import { keepPreviousData, useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { CircleCheck, CircleX, RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { TryPreview } from '../../main/model/views/starting/try.ts';
import { call } from '../api/http.ts';
import { Banner } from '../ui/banner.tsx';
import { Button } from '../ui/button.tsx';
import { FileErrors } from '../ui/file-errors.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { ChooseWork } from './choose-work.tsx';
import { Diff } from './diff.tsx';
import { useTryDraft } from './draft.ts';
import { FileList } from './file-list.tsx';
import { SubmitForm } from './submit-form.tsx';
import { PatchOptions } from './patch-options.tsx';
import type { Work } from './work.ts';

interface ReviewProps {
  work: Work;
  onChoose: (work: Work | undefined) => void;
  /** The same patch, applied to something else. */
  onApply: (work: Work) => void;
}

export function Review({ work, onChoose, onApply }: ReviewProps): ReactNode {
  const client = useQueryClient();
  const query = useQuery({
    queryKey: ['try preview', work.request],
    queryFn: () => call('POST /try/preview', { body: work.request }),
    // The user comes back from their editor, and should see what they have just saved.
    refetchOnWindowFocus: 'always',
    gcTime: 0,
    retry: false,
  });
  // Only a reading that the user asked for makes the button busy, or a refresh would swallow the click.
  const reread = useMutation({
    mutationFn: () => client.refetchQueries({ queryKey: ['try preview'], type: 'active' }),
  });
  // The last preview stays while a new one loads or fails, so that what was ticked and typed is kept.
  const [preview, setPreview] = useState<TryPreview>();
  if (query.data && query.data !== preview) setPreview(query.data);
  const { request } = work;
  const leave = (): void => onChoose(undefined);

  if ('folder' in request && !preview && query.error) {
    const choose = (next: Work): void => (next.title === work.title ? void query.refetch() : onChoose(next));
    return <ChooseWork onChoose={choose} rejected={{ ...request, message: query.error.message }} />;
  }

  return (
    <Screen
      title={`Try ${work.title}`}
      summary={
        query.data && (
          <span className="flex max-w-64 *:flex-nowrap">
            <Source {...query.data} revision={query.data.base} />
          </span>
        )
      }
      actions={
        <>
          <Button
            icon={RefreshCw}
            label="Read it again"
            busy={reread.isPending}
            onClick={() => reread.mutate()}
          />
          <Button onClick={leave}>Choose other work</Button>
        </>
      }
    >
      {'patch' in request && (
        <PatchOptions onApply={(target) => onApply({ ...work, request: { ...request, ...target } })} />
      )}
      {query.data?.push && query.data.push.errors.length > 0 && (
        <Banner
          tone="bad"
          icon={CircleX}
          title="The pipeline has errors."
          detail="A push of this work would fail. Correct the file, and it is read again."
        >
          <FileErrors className="mt-2 max-h-[28vh]" label="Pipeline errors" errors={query.data.push.errors} />
        </Banner>
      )}
      {!query.data && <Loaded query={query}>{() => null}</Loaded>}
      {preview && (
        <div hidden={!query.data} className="flex min-h-0 flex-1">
          <Selection request={request} preview={preview} onCancel={leave} />
        </div>
      )}
    </Screen>
  );
}

function Selection({
  request,
  preview,
  onCancel,
}: {
  request: Work['request'];
  preview: TryPreview;
  onCancel: () => void;
}): ReactNode {
  const [draft, update] = useTryDraft();
  const unticked = new Set(draft.excluded);
  const exclude = preview.files.flatMap(({ path }) => (unticked.has(path) ? path : []));
  const excluded = new Set(exclude);
  // What a push would build depends on which files it changes, and not every file can be left out by itself.
  const isNarrowed = exclude.length > 0;
  const narrowed = useQuery({
    queryKey: ['try preview', request, exclude],
    queryFn: () => call('POST /try/preview', { body: { ...request, exclude } }),
    enabled: isNarrowed,
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: 'always',
    gcTime: 0,
    retry: false,
  });
  const planned = (isNarrowed && narrowed.data) || preview;
  const isEmpty = exclude.length > 0 && exclude.length === preview.files.length;
  const [chosen, setChosen] = useState<string>();
  const shown = preview.files.find(({ path }) => path === chosen) ?? preview.files[0];
  // A folder is read again for the try, and may have gained files that nobody has seen.
  const choice =
    'folder' in request
      ? { only: preview.files.map(({ path }) => path).filter((path) => !excluded.has(path)) }
      : { ...draft.target, exclude };

  return (
    <>
      <div className="flex w-72 shrink-0 flex-col border-r wide:w-84">
        <FileList
          files={preview.files}
          excluded={excluded}
          shown={shown}
          onExclude={(paths) => update({ excluded: [...paths] })}
          onShow={setChosen}
        />
        <SubmitForm
          request={{ ...request, ...choice }}
          preview={planned}
          caution={
            isEmpty
              ? 'No file is ticked, so this builds the base as it is, with none of your work.'
              : planned.refusal
          }
          onCancel={onCancel}
        />
      </div>
      {shown ? (
        <Diff key={shown.path} file={shown} />
      ) : (
        <Placeholder icon={CircleCheck} title="Nothing differs">
          The farm already has all of this. A try would build it as it is.
        </Placeholder>
      )}
    </>
  );
}
