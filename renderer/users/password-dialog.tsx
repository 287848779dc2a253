import type { ReactNode } from 'react';
import { call } from '../api/http.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Field, type FieldReader, Form } from '../ui/form.tsx';
import { showToast } from '../ui/toasts.tsx';
import { useAccountChange } from './queries.ts';

interface PasswordProps {
  title: string;
  /** The user whose password is set. By default it is the signed-in user, who must also give the current one. */
  user?: string;
  onClose: () => void;
}

export function PasswordDialog({ title, user, onClose }: PasswordProps): ReactNode {
  const change = useAccountChange(async (field: FieldReader) => {
    if (field('password') !== field('again')) throw new Error('The two new passwords differ.');
    const password = field('password') ?? '';
    if (user === undefined)
      await call('POST /me/password', { body: { current: field('current') ?? '', password } });
    else await call('POST /users/:name/password', { params: { name: user }, body: { password } });
    showToast({ status: 'success', text: 'The password is changed.' });
    onClose();
  });
  return (
    <Dialog title={title} onClose={onClose}>
      <Form
        submit="Set the password"
        busy={change.isPending}
        error={change.error?.message}
        onSubmit={change.mutate}
        onCancel={onClose}
      >
        {user === undefined && (
          <Field
            name="current"
            label="Current password"
            type="password"
            required
            autoComplete="current-password"
          />
        )}
        <Field
          name="password"
          label="New password"
          type="password"
          required
          minLength={8}
          autoComplete="new-password"
          hint="At least 8 characters. Other browsers are signed out, and tokens stay."
        />
        <Field name="again" label="New password again" type="password" required autoComplete="new-password" />
      </Form>
    </Dialog>
  );
}
