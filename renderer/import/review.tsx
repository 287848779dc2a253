import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { ImportedFarm, ImportNote } from '../../main/model/views/buildbot.ts';
import type { ConfigText } from '../../main/model/views/config.ts';
import { call } from '../api/http.ts';
import { useDraft } from '../configure/drafts.ts';
import { YAML_PATH } from '../configure/paths.ts';
import { useConfigText } from '../configure/queries.ts';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Screen } from '../ui/screen.tsx';
import { ErrorText } from '../ui/text.tsx';
import { showToast } from '../ui/toasts.tsx';
import { NoteList } from './note-list.tsx';
import { YamlPreview } from './yaml-preview.tsx';

export function Review({ farm, onLeave }: { farm: ImportedFarm; onLeave: () => void }): ReactNode {
  const [chosen, setChosen] = useState<ImportNote>();
  const [, setYaml] = useDraft<ConfigText>('yaml');
  const draft = { text: farm.text, version: useConfigText().data?.version ?? '' };
  const hasErrors = farm.notes.some(({ kind }) => kind === 'error');
  const saving = useMutation({
    mutationFn: () => call('POST /config/text', { body: draft }),
    onSuccess() {
      navigate('/builders');
      onLeave();
      showToast({ status: 'success', text: 'Saved and applied farm.yaml.' });
    },
  });

  function edit(): void {
    setYaml(draft);
    navigate(YAML_PATH);
    onLeave();
  }

  const actions = (
    <>
      <Button onClick={onLeave}>Back</Button>
      <Button variant={hasErrors ? 'primary' : 'secondary'} onClick={edit}>
        Edit first
      </Button>
      {!hasErrors && (
        <Button variant="primary" busy={saving.isPending} onClick={() => saving.mutate()}>
          Save as farm.yaml
        </Button>
      )}
    </>
  );
  return (
    <Screen title="Import from Buildbot" actions={actions}>
      <div className="flex min-h-0 flex-1">
        <NoteList farm={farm} chosen={chosen} onChoose={setChosen} />
        <YamlPreview
          text={farm.text}
          sought={chosen && `# ${chosen.kind.toUpperCase()} ${chosen.file}:${chosen.line}:`}
        />
      </div>
      <div role="status" className="flex min-h-8 shrink-0 items-center border-t px-4 text-sm text-muted">
        {saving.error ? (
          <ErrorText>{saving.error.message}</ErrorText>
        ) : (
          'Saving starts its polling, schedulers and reporters. The farm.yaml that it replaces stays in the history.'
        )}
      </div>
    </Screen>
  );
}
