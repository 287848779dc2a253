import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { useBranches, useList } from '../api/queries.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { Only } from '../users/me.tsx';
import { ParameterFields, readParameters, useParameters } from './parameter-fields.tsx';
import { parseProperties } from './properties.ts';
import { announceSubmission } from './submission.ts';

export function ForceDialog({ builder, onClose }: { builder: string; onClose: () => void }): ReactNode {
  const branches = useBranches(builder).data?.items;
  const parameters = useParameters([builder]);
  const workflow = useList('builders').data?.find(({ name }) => name === builder)?.workflow;
  const force = useMutation({
    mutationFn: async (field: FieldReader) => {
      const parsed = parseProperties(
        field('properties') ?? '',
        parameters.map(({ name }) => name),
      );
      if ('error' in parsed) throw new Error(parsed.error);
      const name = workflow && field('whole') ? workflow : builder;
      const submission = await call('POST /builders/:name/force', {
        params: { name },
        body: {
          branch: field('branch'),
          revision: field('revision'),
          verify: true,
          reason: field('reason'),
          clean: field('clean') !== undefined,
          properties: { ...parsed.properties, ...readParameters(parameters, field) },
        },
      });
      announceSubmission(name, submission);
    },
    onSuccess: onClose,
  });

  return (
    <Dialog title={`Force ${builder}`} onClose={onClose}>
      <Form
        submit="Force build"
        busy={force.isPending}
        error={force.error?.message}
        onSubmit={force.mutate}
        onCancel={onClose}
      >
        <div className="grid grid-cols-2 gap-3">
          <Field name="branch" label="Branch" placeholder="The default branch" suggestions={branches} />
          <Field name="revision" label="Revision" placeholder="The latest" />
        </div>
        <Field name="reason" label="Reason" placeholder="Shown on the build" />
        {workflow && (
          <Tick
            name="whole"
            label="The whole workflow"
            hint="Otherwise only this job and those that it needs"
          />
        )}
        {workflow && parameters.length > 0 ? (
          <section aria-label="Inputs" className="flex flex-col gap-3 border-y py-3">
            <h3 className="font-semibold">Inputs</h3>
            <ParameterFields parameters={parameters} />
          </section>
        ) : (
          <ParameterFields parameters={parameters} />
        )}
        <Only needs="admin">
          <Field
            name="properties"
            label="Properties"
            multiline
            hint={`One name=value on each line.${workflow ? ' The workflow sees them as vars.' : ''}`}
          />
        </Only>
        {!workflow && <Tick name="clean" label="Clean checkout" hint="Start from an empty folder" />}
      </Form>
    </Dialog>
  );
}
