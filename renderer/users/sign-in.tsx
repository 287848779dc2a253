import { useMutation, useQuery } from '@tanstack/react-query';
import { KeyRound } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { ICON } from '../api/base.ts';
import { callMaster } from '../api/http.ts';
import { Button } from '../ui/button.tsx';
import { Field, Form, type FieldReader } from '../ui/form.tsx';
import { Spinner } from '../ui/loaded.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { Code } from '../ui/text.tsx';

/** Shown in place of the requested screen, at the same URL, so that screen appears after signing in. */
export function SignInScreen(): ReactNode {
  const ways = useQuery({
    queryKey: ['ways to sign in'],
    queryFn: () => callMaster<{ password: boolean }>('GET', '/sign-in/ways'),
  });
  useEffect(() => {
    document.title = 'Sign in · Headrace';
  }, []);

  if (!ways.data?.password) {
    return (
      <main className="flex h-dvh">
        <h1 className="sr-only">Headrace</h1>
        {ways.isPending ? <Spinner /> : <OwnerOnly />}
      </main>
    );
  }
  return (
    <main className="flex h-dvh overflow-y-auto bg-canvas">
      <div className="m-auto flex w-88 flex-col gap-4 py-6">
        <img src={ICON} alt="" width={44} height={44} className="self-center" />
        <h1 className="text-center text-lg font-semibold">Sign in to Headrace</h1>
        <div className="rounded-xl border bg-surface p-5 shadow-xs">
          <SignInForm />
        </div>
        <p className="text-center text-sm text-balance text-muted">
          The owner signs in with <Code>headrace open</Code>.
        </p>
      </div>
    </main>
  );
}

function OwnerOnly(): ReactNode {
  return (
    <Placeholder
      icon={KeyRound}
      title="You are signed out"
      action={<Button onClick={() => window.location.reload()}>Try again</Button>}
    >
      Run <Code>headrace open</Code> on the master’s machine to get a link that signs this browser in.
    </Placeholder>
  );
}

export function SignInForm({ onCancel }: { onCancel?: () => void }): ReactNode {
  const signIn = useMutation({
    mutationFn: (field: FieldReader) =>
      callMaster('POST', '/sign-in', { name: field('name'), password: field('password') }),
    // Nothing that was loaded for somebody else may stay.
    onSuccess: () => window.location.reload(),
  });
  return (
    <Form
      submit="Sign in"
      busy={signIn.isPending || signIn.isSuccess}
      error={signIn.error?.message}
      onSubmit={signIn.mutate}
      onCancel={onCancel}
    >
      <Field name="name" label="Name" required autoFocus autoComplete="username" />
      <Field name="password" label="Password" type="password" required autoComplete="current-password" />
    </Form>
  );
}
