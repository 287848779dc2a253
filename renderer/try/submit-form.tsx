import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Body } from '../../main/contract/types.ts';
import type { TryPreview } from '../../main/model/views/starting/try.ts';
import { call } from '../api/http.ts';
import { buildsetPath } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { ParameterFields, readParameters, useParameters } from '../commands/parameter-fields.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { navigate } from '../ui/navigate.ts';
import { useTryDraft } from './draft.ts';
import { toggled } from './file-list.tsx';

interface SubmitFormProps {
  request: Body<'POST /try'>;
  preview: Pick<TryPreview, 'builders' | 'push' | 'leftOut'>;
  /** What the user should know of the files that they have ticked. */
  caution: string | null;
  onCancel: () => void;
}

export function SubmitForm({ request, preview, caution, onCancel }: SubmitFormProps): ReactNode {
  const { builders, push, leftOut } = preview;
  const [draft, update, begin] = useTryDraft();
  const changed = new Set(draft.toggledBuilders?.filter((name) => builders.includes(name)));
  const planned = new Map<string, { runs: boolean; reason: string }>([
    ...leftOut.map(({ builder, reason }) => [builder, { runs: false, reason }] as const),
    ...(push?.builders ?? []).map((each) => [each.name, each] as const),
  ]);
  const ticked = builders.filter((name) => (planned.get(name)?.runs ?? !push) !== changed.has(name));
  const likePush = push !== null && changed.size === 0;
  const jobs = useList('builders').data?.flatMap(({ name, workflow }) => (workflow ? name : [])) ?? [];
  // A push gives a workflow no inputs.
  const parameters = useParameters(
    ticked.filter((name) => !(jobs.includes(name) && planned.get(name)?.runs)),
  );
  const submit = useMutation({
    mutationFn: (field: FieldReader) => {
      if (ticked.length === 0 && !push?.errors.length) throw new Error('Tick at least one builder.');
      const choices = {
        // With no builder toggled, the master picks the default builders itself, and so can record which it left out.
        ...(changed.size === 0 ? { likePush } : { builders: ticked }),
        reason: field('reason'),
        properties: readParameters(parameters, field),
      };
      return call('POST /try', { body: { ...request, ...choices } });
    },
    onSuccess: ({ buildset }) => {
      begin();
      navigate(buildsetPath(buildset));
    },
  });

  return (
    <div className="max-h-2/3 shrink-0 overflow-y-auto border-t bg-canvas p-4">
      <Form
        submit="Start the try"
        busy={submit.isPending}
        error={submit.error?.message}
        onSubmit={submit.mutate}
        onCancel={onCancel}
      >
        <fieldset hidden={builders.length === 0} className="min-w-0">
          <legend className="mb-1 text-sm font-medium text-muted">
            {likePush ? 'Builders, as for a push' : 'Builders'}
          </legend>
          <div className="max-h-56 overflow-y-auto">
            {builders.map((name) => (
              <div key={name}>
                <Tick
                  label={name}
                  checked={ticked.includes(name)}
                  onChange={() => update({ toggledBuilders: [...toggled(changed, name)] })}
                />
                <p className="pl-5.5 text-xs text-muted empty:hidden">{planned.get(name)?.reason}</p>
              </div>
            ))}
          </div>
        </fieldset>
        <ParameterFields parameters={parameters} />
        <Field
          name="reason"
          label="Reason"
          placeholder="Shown on the builds"
          defaultValue={draft.reason}
          onChange={({ target }) => update({ reason: target.value })}
        />
        {caution && (
          <p
            role="status"
            data-tone="caution"
            className="rounded-md bg-tone-soft px-2.5 py-1.5 text-sm break-words"
          >
            {caution}
          </p>
        )}
      </Form>
    </div>
  );
}
