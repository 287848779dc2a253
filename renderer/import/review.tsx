import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { ImportedFarm, ImportNote } from '../../main/model/views/farm/buildbot.ts';
import type { ConfigText, Removal } from '../../main/model/views/farm/config.ts';
import { call } from '../api/http.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { useDraft } from '../configure/drafts.ts';
import { YAML_PATH } from '../configure/paths.ts';
import { useConfigText } from '../configure/queries.ts';
import { RemovalDialog } from '../configure/removal-dialog.tsx';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Screen } from '../ui/screen.tsx';
import { ErrorText } from '../ui/text.tsx';
import { showToast } from '../ui/toasts.tsx';
import { NoteList } from './note-list.tsx';
import { useHasEntries } from './use-has-entries.ts';
import { YamlPreview } from './yaml-preview.tsx';

export function Review({ farm, onLeave }: { farm: ImportedFarm; onLeave: () => void }): ReactNode {
  const [chosen, setChosen] = useState<ImportNote>();
  const [removes, setRemoves] = useState<Removal[]>();
  const [unsaved, setYaml] = useDraft<ConfigText>('yaml');
  const present = useConfigText().data;
  const draft = { text: farm.text, version: (farm.addedTo ?? present)?.version ?? '' };
  const hasEntries = useHasEntries();
  const hasErrors = farm.notes.some(({ kind }) => kind === 'error');
  const saving = useMutation({
    async mutationFn() {
      const found = await call('POST /config/check', { body: { text: draft.text } });
      if (hasEntries && found.removes.length > 0) setRemoves(found.removes);
      else await save();
    },
  });

  async function save(): Promise<void> {
    await call('POST /config/text', { body: draft });
    navigate('/builders');
    onLeave();
    showToast({ status: 'success', text: 'Saved and applied farm.yaml.' });
  }

  function edit(): void {
    setYaml(draft);
    navigate(YAML_PATH);
    onLeave();
  }

  const actions = (
    <>
      <Button onClick={onLeave}>Back</Button>
      {unsaved ? (
        <ConfirmButton
          variant={hasErrors ? 'primary' : 'secondary'}
          question="Discard your unsaved edits?"
          consequence="The editor holds changes to farm.yaml that are not saved. The import would take their place."
          confirm="Discard and edit"
          run={() => Promise.resolve().then(edit)}
        >
          Edit first
        </ConfirmButton>
      ) : (
        <Button variant={hasErrors ? 'primary' : 'secondary'} onClick={edit}>
          Edit first
        </Button>
      )}
      {!hasErrors && (
        <Button variant="primary" busy={saving.isPending} onClick={() => saving.mutate()}>
          {farm.addedTo ? 'Add to the farm' : 'Save as farm.yaml'}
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
          'Saving starts its polling, schedulers and reporters. The present farm.yaml stays in the history.'
        )}
      </div>
      {removes && (
        <RemovalDialog
          question="Replace the farm, and remove these?"
          {...{ removes, save }}
          onClose={() => setRemoves(undefined)}
        />
      )}
    </Screen>
  );
}
