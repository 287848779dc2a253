import { useMutation } from '@tanstack/react-query';
import { CircleUser, LogIn, LogOut } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { callMaster } from '../api/http.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Line } from '../ui/text.tsx';
import { showFailure } from '../ui/toasts.tsx';
import { useMe } from './me.tsx';
import { ROLE_NAMES } from './roles.ts';
import { SignInForm } from './sign-in.tsx';

/**
 * The user's menu at the bottom of the sidebar. The owner, who is mostly the only user, finds it in Settings
 * instead.
 */
export function WhoAmI(): ReactNode {
  const me = useMe().data;
  if (!me || me.via === 'owner') return null;
  if (me.via === 'anonymous') return <SignInButton />;
  return (
    <div role="group" aria-label="Signed in as" className="flex items-center gap-2 border-t py-2 pr-2 pl-4.5">
      <CircleUser size={15} className="shrink-0 text-muted" />
      <div className="min-w-0 flex-1 text-sm">
        <Line text={me.name} className="font-medium" />
        <Line text={ROLE_NAMES[me.role]} className="text-xs text-muted" />
      </div>
      <SignOutButton compact />
    </div>
  );
}

function SignInButton(): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <div className="flex flex-col border-t p-3">
      <Button icon={LogIn} onClick={() => setOpen(true)}>
        Sign in
      </Button>
      {open && (
        <Dialog title="Sign in" onClose={() => setOpen(false)}>
          <SignInForm onCancel={() => setOpen(false)} />
        </Dialog>
      )}
    </div>
  );
}

export function SignOutButton({ compact = false }: { compact?: boolean }): ReactNode {
  const signOut = useMutation({
    mutationFn: () => callMaster('POST', '/sign-out'),
    onSuccess: () => window.location.reload(),
    onError: showFailure,
  });
  // The app signs its window in by itself.
  if (window.headrace) return null;
  return (
    <Button
      icon={LogOut}
      label="Sign out"
      variant={compact ? 'quiet' : 'secondary'}
      busy={signOut.isPending}
      onClick={() => signOut.mutate()}
    >
      {!compact && 'Sign out'}
    </Button>
  );
}
