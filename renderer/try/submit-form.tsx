import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Body } from '../../main/contract/types.ts';
import type { TryPreview } from '../../main/model/views/try.ts';
import { call } from '../api/http.ts';
import { buildsetPath } from '../api/paths.ts';
import { useList } from '../api/queries.ts';
import { ParameterFields, readParameters, useParameters } from '../commands/parameter-fields.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { navigate } from '../ui/navigate.ts';
import { toggled } from './file-list.tsx';

interface SubmitFormProps {
  request: Body<'POST /try'>;
  preview: Pick<TryPreview, 'builders' | 'push'>;
  onCancel: () => void;
}

export function SubmitForm({ request, preview: { builders, push }, onCancel }: SubmitFormProps): ReactNode {
  // Only the differences from a push are kept, since the file may be edited and read again meanwhile.
  const [changed, setChanged] = useState<ReadonlySet<string>>(new Set());
  const planned = new Map(push?.builders.map((each) => [each.name, each]));
  const ticked = builders.filter((name) => (!push || planned.get(name)?.runs === true) !== changed.has(name));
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
        ...(likePush ? { likePush } : { builders: ticked }),
        reason: field('reason'),
        properties: readParameters(parameters, field),
      };
      return call('POST /try', { body: { ...request, ...choices } });
    },
    onSuccess: ({ buildset }) => navigate(buildsetPath(buildset)),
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
                  onChange={() => setChanged(toggled(changed, name))}
                />
                <p className="pl-5.5 text-xs text-muted empty:hidden">{planned.get(name)?.reason}</p>
              </div>
            ))}
          </div>
        </fieldset>
        <ParameterFields parameters={parameters} />
        <Field name="reason" label="Reason" placeholder="Shown on the builds" />
      </Form>
    </div>
  );
}
