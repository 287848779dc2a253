import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Body } from '../../main/contract/types.ts';
import { call } from '../api/http.ts';
import { buildsetPath } from '../api/paths.ts';
import { ParameterFields, readParameters, useParameters } from '../commands/parameter-fields.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { navigate } from '../ui/navigate.ts';
import { toggled } from './file-list.tsx';

interface SubmitFormProps {
  request: Body<'POST /try'>;
  builders: string[];
  onCancel: () => void;
}

export function SubmitForm({ request, builders, onCancel }: SubmitFormProps): ReactNode {
  const [unticked, setUnticked] = useState<ReadonlySet<string>>(new Set());
  const ticked = builders.filter((name) => !unticked.has(name));
  const parameters = useParameters(ticked);
  const submit = useMutation({
    mutationFn: (field: FieldReader) => {
      if (ticked.length === 0) throw new Error('Tick at least one builder.');
      const choices = {
        builders: ticked,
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
        <fieldset className="min-w-0">
          <legend className="mb-1 text-sm font-medium text-muted">Builders</legend>
          <div className="max-h-32 overflow-y-auto">
            {builders.map((name) => (
              <Tick
                key={name}
                label={name}
                checked={!unticked.has(name)}
                onChange={() => setUnticked(toggled(unticked, name))}
              />
            ))}
          </div>
        </fieldset>
        <ParameterFields parameters={parameters} />
        <Field name="reason" label="Reason" placeholder="Shown on the builds" />
      </Form>
    </div>
  );
}
