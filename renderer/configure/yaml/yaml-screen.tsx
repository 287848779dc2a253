import { useMutation, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { ConfigCheck, ConfigText, Removal } from '../../../main/model/views/farm/config.ts';
import type { ConfigError } from '../../../main/model/views/farm/farm.ts';
import { call } from '../../api/http.ts';
import { showSaved } from '../../api/query-client.ts';
import { plural } from '../../format/text.ts';
import { Badge } from '../../ui/badge.tsx';
import { Button } from '../../ui/button.tsx';
import { Loaded } from '../../ui/loaded.tsx';
import { StatusIcon } from '../../ui/status.tsx';
import { ErrorText } from '../../ui/text.tsx';
import { showToast } from '../../ui/toasts.tsx';
import { ConflictBanner } from '../conflict-banner.tsx';
import { useDraft } from '../drafts.ts';
import { Frame } from '../frame.tsx';
import { CONFIG_TEXT, useConfigText, useLiveCheck, useOutline, useSections } from '../queries.ts';
import { RemovalDialog } from '../removal-dialog.tsx';
import { ComparisonDialog } from './comparison-dialog.tsx';
import type { EditorHandle } from './editor-view.tsx';
import { Editor } from './lazy-views.ts';

const NOTHING_FOUND: ConfigCheck = { items: [], next: null, warnings: [], removes: [] };

export function YamlScreen(): ReactNode {
  const file = useConfigText();
  if (file.data) return <Editing file={file.data} />;
  return (
    <Frame title="farm.yaml">
      <Loaded query={file}>{() => null}</Loaded>
    </Frame>
  );
}

function Editing({ file }: { file: ConfigText }): ReactNode {
  const client = useQueryClient();
  const editor = useRef<EditorHandle>(null);
  const [kept, setDraft] = useDraft<ConfigText>('yaml');
  const draft = kept && kept.text !== file.text ? kept : file;
  const isDirty = draft !== file;
  // Drop a draft that equals the file, or it would reappear at the file's next change.
  useEffect(() => {
    if (kept && !isDirty) setDraft(undefined);
  });
  const { result: checked } = useLiveCheck('text', draft.text, (text) =>
    call('POST /config/check', { body: { text } }),
  );
  const { items: errors, warnings } = checked ?? NOTHING_FOUND;
  const vocabulary = { sections: useSections().data ?? [], names: useOutline().data?.names ?? {} };

  const [removes, setRemoves] = useState<Removal[]>();
  const isEmpty = !/^\s*[^\s#]/m.test(draft.text);

  // Saving is a mutation because its `onSuccess` sees the latest draft, including what was typed during the request.
  const writing = useMutation({
    mutationFn: (body: ConfigText) => call('POST /config/text', { body }),
    onSuccess(saved) {
      showSaved(client, CONFIG_TEXT.queryKey, saved);
      // The draft stays until the saved file is rendered, or the editor would show the old text in between.
      setDraft({ ...draft, version: saved.version });
      showToast({ status: 'success', text: 'Saved and applied farm.yaml.' });
    },
  });
  const saving = useMutation({
    async mutationFn() {
      const found = await call('POST /config/check', { body: { text: draft.text } });
      const [error] = found.items;
      if (error) {
        editor.current?.goTo(error);
        throw new Error('Nothing is saved while there are errors.');
      }
      if (found.removes.length > 0 || (isEmpty && isDirty)) setRemoves(found.removes);
      else await writing.mutateAsync(draft);
    },
  });

  function change(changed: ConfigText | undefined): void {
    if (saving.isError) saving.reset();
    setDraft(changed?.text === file.text ? undefined : changed);
  }

  const actions = (
    <>
      {isDirty && <Button onClick={() => change(undefined)}>Discard</Button>}
      <Button variant="primary" busy={saving.isPending} onClick={() => saving.mutate()}>
        Save
      </Button>
    </>
  );
  return (
    <Frame title="farm.yaml" summary={isDirty && <Badge tone="caution">Unsaved</Badge>} actions={actions}>
      {draft.version !== file.version && !writing.isPending && (
        <ConflictBanner
          title="farm.yaml was changed elsewhere."
          comparison={(onClose) => (
            <ComparisonDialog before={file.text} after={draft.text} onClose={onClose} />
          )}
          onKeep={() => change({ ...draft, version: file.version })}
          onDiscard={() => change(undefined)}
        />
      )}
      <Editor
        ref={editor}
        text={draft.text}
        start={errors[0]}
        version={draft.version}
        {...{ errors, warnings, vocabulary }}
        onChange={(text) => change({ ...draft, text })}
        onSave={() => saving.isPending || saving.mutate()}
      />
      {removes && (
        <RemovalDialog
          question={isEmpty ? 'Save an empty farm.yaml?' : 'Remove these from the farm?'}
          removes={removes}
          save={() => writing.mutateAsync(draft)}
          onClose={() => setRemoves(undefined)}
        />
      )}
      <FindingList
        label="Errors"
        tone="bad"
        findings={errors}
        onChoose={(each) => editor.current?.goTo(each)}
      />
      <FindingList
        label="Warnings"
        tone="caution"
        findings={warnings}
        onChoose={(each) => editor.current?.goTo(each)}
      />
      <div className="flex min-h-8 shrink-0 items-center gap-2 border-t px-4 text-sm text-muted">
        <div role="status" aria-label="Check" className="flex flex-1 items-center gap-2">
          {checked && (
            <StatusIcon
              status={errors.length > 0 ? 'failure' : warnings.length > 0 ? 'warnings' : 'success'}
              size={13}
            />
          )}
          <span className="shrink-0">
            {checked && (errors.length > 0 ? plural(errors.length, 'error') : 'No errors')}
            {warnings.length > 0 && `, ${plural(warnings.length, 'warning')}`}
          </span>
          {saving.error && <ErrorText>{saving.error.message}</ErrorText>}
        </div>
        {!saving.error && <p className="truncate">Ctrl+Space completes · Esc, Tab leaves the editor</p>}
      </div>
    </Frame>
  );
}

interface FindingListProps {
  label: string;
  tone: 'bad' | 'caution';
  findings: ConfigError[];
  onChoose: (finding: ConfigError) => void;
}

function FindingList({ label, tone, findings, onChoose }: FindingListProps): ReactNode {
  if (findings.length === 0) return null;
  return (
    <ul aria-label={label} className="max-h-32 shrink-0 overflow-y-auto border-t bg-sunken py-1">
      {findings.map((finding, index) => (
        <li key={index}>
          <button
            type="button"
            className="flex w-full cursor-pointer gap-3 px-4 py-1 text-left text-sm hover:bg-hover"
            onClick={() => onChoose(finding)}
          >
            <span data-tone={tone} className="w-14 shrink-0 text-tone tabular-nums">
              Line {finding.line}
            </span>
            <span className="min-w-0 break-words">
              {finding.path && <span className="font-medium">{finding.path}: </span>}
              {finding.message}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}
