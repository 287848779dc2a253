import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type {
  ConfigEdit,
  ConfigEntry,
  ConfigOutline,
  EditPreview,
} from '../../main/model/views/farm/config.ts';
import type { Shape } from '../../main/model/views/shape.ts';
import { call } from '../api/http.ts';
import { Button } from '../ui/button.tsx';
import { navigate, navigateLater } from '../ui/navigate.ts';
import { showToast } from '../ui/toasts.tsx';
import { ConflictBanner } from './conflict-banner.tsx';
import { useDraft, useSecretDraft } from './drafts.ts';
import { EntryFields, NameRow, SecretFields } from './entry-fields.tsx';
import { CheckedForm } from './form/checked-form.tsx';
import { withoutUnfinished } from './form/unfinished.ts';
import type { Mapping } from './form/values.ts';
import { sectionPath } from './paths.ts';
import { OUTLINE, useLiveCheck } from './queries.ts';
import { ComparisonDialog } from './yaml/comparison-dialog.tsx';

function previewEdit(body: ConfigEdit): Promise<EditPreview> {
  return call('POST /config/edits/preview', { body });
}

export type Draft = ConfigEdit & { value: Mapping };

interface EntryFormProps {
  label: string;
  shape: Shape;
  draftKey: string;
  /** What the form holds until the user changes it. */
  start: Draft;
  /** The entry as it is in farm.yaml now, if it is there. */
  present: ConfigEntry | undefined;
  outline: ConfigOutline;
}

export function EntryForm({ label, shape, draftKey, start, present, outline }: EntryFormProps): ReactNode {
  const client = useQueryClient();
  const [kept, setDraft] = useDraft<Draft>(draftKey);
  const [secret, setSecret] = useSecretDraft(draftKey);
  const [isSaving, setIsSaving] = useState(false);
  // Controls keep what is being typed, so they start afresh when the value comes from elsewhere.
  const [origin, setOrigin] = useState({ version: start.replaces?.version, count: 0 });
  if (!kept && origin.version !== start.replaces?.version)
    setOrigin({ version: start.replaces?.version, count: origin.count + 1 });

  const draft = kept ?? start;
  const { section, name, value, replaces } = draft;
  const path = name === null ? '' : `${section}.${name}`;
  const rebased = { ...draft, replaces: present && { name: present.name, version: present.version } };
  const fields = {
    shape,
    path,
    value,
    onChange: (changed: Mapping) => setDraft({ ...draft, value: changed }),
  };

  function discard(): void {
    setDraft(undefined);
    setSecret('');
    setOrigin({ ...origin, count: origin.count + 1 });
  }

  function leave(): void {
    navigate(sectionPath(section));
    discard();
  }

  async function save(alsoChanges: string[]): Promise<void> {
    const goToList = navigateLater(sectionPath(section));
    setIsSaving(true);
    try {
      await call('POST /config/edits', { body: { ...draft, alsoChanges } });
      // The entry is saved by now, so the form is done even if its value is refused.
      const failure = secret ? await storeSecret(name ?? '', secret) : undefined;
      await client.invalidateQueries({ queryKey: OUTLINE.queryKey });
      showToast(
        failure
          ? { status: 'failure', text: failure }
          : { status: 'success', text: `Saved ${name ?? 'the general settings'}.` },
      );
      goToList();
      discard();
    } finally {
      setIsSaving(false);
    }
  }

  return (
    <>
      {replaces && replaces.version !== present?.version && !isSaving && (
        <ConflictBanner
          title={`This was ${present ? 'changed' : 'removed'} elsewhere.`}
          comparison={(onClose) => <EditComparison edit={rebased} onClose={onClose} />}
          onKeep={() => setDraft(rebased)}
          onDiscard={discard}
        />
      )}
      <CheckedForm
        key={origin.count}
        {...{ label, path, save }}
        check={previewEdit}
        draft={draft}
        written={{ [path]: value }}
        submit="Save"
        cancelButton={<Button onClick={leave}>Cancel</Button>}
      >
        {(nameErrors) => (
          <>
            {name !== null && (
              <NameRow
                name={name}
                help={
                  replaces && replaces.name !== name
                    ? 'Its history, and all that refers to it, follow the new name.'
                    : undefined
                }
                errors={nameErrors}
                onChange={(changed) => setDraft({ ...draft, name: changed })}
              />
            )}
            {section === 'secrets' ? (
              <SecretFields
                {...fields}
                isStored={outline.storedSecrets.includes(replaces?.name ?? '')}
                secret={secret}
                onSecret={setSecret}
              />
            ) : (
              <EntryFields {...fields} />
            )}
          </>
        )}
      </CheckedForm>
    </>
  );
}

/** Stores a secret's value. Resolves to the error's message if that fails. */
function storeSecret(name: string, value: string): Promise<string | undefined> {
  return call('POST /secrets/:name', { params: { name }, body: { value } }).then(
    () => undefined,
    (error: unknown) => (error as Error).message,
  );
}

function EditComparison({ edit, onClose }: { edit: ConfigEdit; onClose: () => void }): ReactNode {
  const preview = useLiveCheck('preview', withoutUnfinished(edit), previewEdit).result;
  return preview && <ComparisonDialog before={preview.before} after={preview.after} onClose={onClose} />;
}
