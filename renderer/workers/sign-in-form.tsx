import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import { call } from '../api/http.ts';
import { Button } from '../ui/button.tsx';
import { Field, type FieldReader, Form, Tick } from '../ui/form.tsx';

interface SignInFormProps {
  worker: WorkerView;
  asksFor: NonNullable<WorkerView['asksFor']>;
  onCancel: () => void;
}

export function SignInForm({ worker, asksFor, onCancel }: SignInFormProps): ReactNode {
  const [prefersPassword, setPrefersPassword] = useState(false);
  const password = prefersPassword || !asksFor.passphrase ? asksFor.password : null;
  const params = { name: worker.name };
  const signIn = useMutation({
    mutationFn: (field: FieldReader) =>
      password
        ? call('POST /workers/:name/password', {
            params,
            body: {
              password: field('password') ?? '',
              installKey: field('installKey') !== undefined,
            },
          })
        : call('POST /workers/:name/passphrase', { params, body: { passphrase: field('passphrase') ?? '' } }),
    // The cache would otherwise hold what was typed for minutes after the form is gone.
    gcTime: 0,
  });

  return (
    <Form
      key={password ? 'password' : 'passphrase'}
      submit="Sign in"
      busy={signIn.isPending || worker.error === null}
      error={signIn.error?.message}
      onSubmit={signIn.mutate}
      onCancel={onCancel}
    >
      <Field
        type="password"
        required
        autoFocus
        {...(password
          ? {
              name: 'password',
              label: 'Password',
              hint: `Of ${password.account}. It is used once, and not kept.`,
            }
          : {
              name: 'passphrase',
              label: 'Passphrase',
              hint: 'The key stays open, in memory only, until the master stops.',
            })}
      />
      {password?.canInstallKey && (
        <Tick name="installKey" label="Install a key" hint="so that it never asks again" defaultChecked />
      )}
      {asksFor.passphrase && asksFor.password && (
        <div>
          <Button
            onClick={() => {
              signIn.reset();
              setPrefersPassword(!prefersPassword);
            }}
          >
            {password ? 'Use the key’s passphrase' : 'Use a password'}
          </Button>
        </div>
      )}
    </Form>
  );
}
