import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { useBranches } from '../api/queries.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';
import { Only } from '../users/me.tsx';
import { ParameterFields, readParameters, useParameters } from './parameter-fields.tsx';
import { parseProperties } from './properties.ts';
import { announceSubmission } from './submission.ts';

export function ForceDialog({ builder, onClose }: { builder: string; onClose: () => void }): ReactNode {
  const branches = useBranches(builder).data?.items;
  const parameters = useParameters([builder]);
  const force = useMutation({
    mutationFn: (field: FieldReader) => {
      const parsed = parseProperties(field('properties') ?? '');
      if ('error' in parsed) throw new Error(parsed.error);
      return call('POST /builders/:name/force', {
        params: { name: builder },
        body: {
          branch: field('branch'),
          revision: field('revision'),
          verify: true,
          reason: field('reason'),
          clean: field('clean') !== undefined,
          properties: { ...parsed.properties, ...readParameters(parameters, field) },
        },
      });
    },
    onSuccess: (submission) => {
      announceSubmission(builder, submission);
      onClose();
    },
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
        <ParameterFields parameters={parameters} />
        <Only needs="admin">
          <Field name="properties" label="Properties" multiline hint="One name=value on each line." />
        </Only>
        <Tick name="clean" label="Clean checkout" hint="Start from an empty folder" />
      </Form>
    </Dialog>
  );
}
