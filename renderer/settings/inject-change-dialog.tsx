import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { RepositoryField } from '../commands/repository-field.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';
import { showToast } from '../ui/toasts.tsx';

export function InjectChangeDialog({ onClose }: { onClose: () => void }): ReactNode {
  const inject = useMutation({
    mutationFn: (field: FieldReader) =>
      call('POST /changes', {
        body: {
          repository: field('repository'),
          who: field('who') ?? '',
          branch: field('branch'),
          revision: field('revision'),
          comments: field('comments'),
          files: field('files')?.split(/\s*\n\s*/),
        },
      }),
    onSuccess: () => {
      showToast({
        status: 'success',
        text: 'The change is reported.',
        link: { text: 'View', href: '/changes' },
      });
      onClose();
    },
  });

  return (
    <Dialog title="Inject a change" onClose={onClose}>
      <Form
        submit="Inject"
        busy={inject.isPending}
        error={inject.error?.message}
        onSubmit={inject.mutate}
        onCancel={onClose}
      >
        <RepositoryField />
        <div className="grid grid-cols-2 gap-3">
          <Field name="who" label="Author" required />
          <Field name="comments" label="Message" />
          <Field name="branch" label="Branch" placeholder="The default branch" />
          <Field name="revision" label="Revision" placeholder="The latest" />
        </div>
        <Field name="files" label="Files" multiline hint="One path on each line." />
      </Form>
    </Dialog>
  );
}
