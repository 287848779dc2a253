import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Body } from '../../main/contract/types.ts';
import { call } from '../api/http.ts';
import { type FieldReader, Form } from '../ui/form.tsx';
import { announceSubmission } from './submission.ts';

export interface Force {
  /** A builder, a workflow, or a repository that has a pipeline. */
  name: string;
  body: Body<'POST /builders/:name/force'>;
}

interface ForceFormProps {
  /** Reads the force from the fields. The message of an error that it throws is shown in the form. */
  read: (field: FieldReader) => Force;
  onClose: () => void;
  children: ReactNode;
}

/** Submits a force. The master checks its branch and revision first, so a mistyped one is refused in the form. */
export function ForceForm({ read, onClose, children }: ForceFormProps): ReactNode {
  const force = useMutation({
    async mutationFn(field: FieldReader) {
      const { name, body } = read(field);
      const input = { params: { name }, body: { ...body, verify: true } };
      announceSubmission(name, await call('POST /builders/:name/force', input));
    },
    onSuccess: onClose,
  });
  return (
    <Form
      submit="Force build"
      busy={force.isPending}
      error={force.error?.message}
      onSubmit={force.mutate}
      onCancel={onClose}
    >
      {children}
    </Form>
  );
}
