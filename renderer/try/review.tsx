import { useQuery } from '@tanstack/react-query';
import { CircleCheck, CircleX, RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { TryPreview } from '../../main/model/views/try.ts';
import { call } from '../api/http.ts';
import { Banner } from '../ui/banner.tsx';
import { Button } from '../ui/button.tsx';
import { FileErrors } from '../ui/file-errors.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Source } from '../ui/source.tsx';
import { Diff } from './diff.tsx';
import { FileList } from './file-list.tsx';
import { SubmitForm } from './submit-form.tsx';
import { PatchOptions } from './patch-options.tsx';
import type { Work } from './work.ts';

interface ReviewProps {
  work: Work;
  onChange: (work: Work | undefined) => void;
}

export function Review({ work, onChange }: ReviewProps): ReactNode {
  const query = useQuery({
    queryKey: ['try preview', work.request],
    queryFn: () => call('POST /try/preview', { body: work.request }),
    // The user comes back from their editor, and should see what they have just saved.
    refetchOnWindowFocus: 'always',
    gcTime: 0,
    retry: false,
  });
  // The last preview stays while a new one loads or fails, so that what was ticked and typed is kept.
  const [preview, setPreview] = useState<TryPreview>();
  if (query.data && query.data !== preview) setPreview(query.data);
  const [typed, setTyped] = useState<Work['request']>();
  const leave = (): void => onChange(undefined);

  return (
    <Screen
      title={`Try ${work.title}`}
      summary={query.data && <Source {...query.data} revision={query.data.base} />}
      actions={
        <>
          <Button
            icon={RefreshCw}
            label="Read it again"
            busy={query.isFetching}
            onClick={() => void query.refetch()}
          />
          <Button onClick={leave}>Choose other work</Button>
        </>
      }
    >
      {'patch' in work.request && (
        <PatchOptions
          patch={work.request.patch}
          onType={setTyped}
          onApply={(request) => onChange({ ...work, request })}
        />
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
          <Selection request={typed ?? work.request} preview={preview} onCancel={leave} />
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
  const [excluded, setExcluded] = useState<ReadonlySet<string>>(new Set());
  const [chosen, setChosen] = useState<string>();
  const shown = preview.files.find(({ path }) => path === chosen) ?? preview.files[0];
  // A folder is read again for the try, and may have gained files that nobody has seen.
  const choice =
    'folder' in request
      ? { only: preview.files.map(({ path }) => path).filter((path) => !excluded.has(path)) }
      : { exclude: [...excluded] };

  return (
    <>
      <div className="flex w-72 shrink-0 flex-col border-r wide:w-84">
        <FileList
          files={preview.files}
          excluded={excluded}
          shown={shown}
          onExclude={setExcluded}
          onShow={setChosen}
        />
        <SubmitForm request={{ ...request, ...choice }} preview={preview} onCancel={onCancel} />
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
