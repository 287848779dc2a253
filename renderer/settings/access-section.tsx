import { useQuery } from '@tanstack/react-query';
import { KeyRound, ScrollText, Users } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CallerView } from '../../main/model/views/farm/user.ts';
import { resource } from '../api/queries.ts';
import { Button } from '../ui/button.tsx';
import { navigate } from '../ui/navigate.ts';
import { Only, useMe } from '../users/me.tsx';
import { PasswordDialog } from '../users/password-dialog.tsx';
import { ROLE_NAMES } from '../users/roles.ts';
import { TokensDialog } from '../users/tokens-dialog.tsx';
import { SignOutButton } from '../users/who-am-i.tsx';
import { Section, Setting } from './section.tsx';

export function AccessSection(): ReactNode {
  const me = useMe().data;
  if (!me) return null;
  return (
    <Section title="Access">
      {me.via === 'anonymous' ? (
        <Setting name="Not signed in" detail="Anybody may view this farm. Sign in to do more." />
      ) : (
        <Setting
          name={`Signed in as ${me.name}`}
          detail={
            me.via === 'owner'
              ? 'The owner, who may do everything.'
              : `With the role “${ROLE_NAMES[me.role]}”.`
          }
        >
          {me.via === 'owner' && <SignOutButton />}
        </Setting>
      )}
      {me.via === 'password' && <OwnAccount me={me} />}
      <Only needs="admin">
        <Setting name="Users" detail="Who else may use this farm, with their roles, passwords and tokens.">
          <Button icon={Users} onClick={() => navigate('/settings/users')}>
            Manage users
          </Button>
        </Setting>
        <Setting name="Audit log" detail="Who forced, stopped, paused or reconfigured, and when.">
          <Button icon={ScrollText} onClick={() => navigate('/settings/audit')}>
            Show the list
          </Button>
        </Setting>
      </Only>
    </Section>
  );
}

function OwnAccount({ me }: { me: CallerView }): ReactNode {
  const [open, setOpen] = useState<'password' | 'tokens'>();
  const close = (): void => setOpen(undefined);
  const tokens = useQuery(resource(['users'], 'GET /me/tokens')).data?.items ?? [];
  return (
    <>
      <Setting name="Your password" detail="Changing it signs your other browsers out.">
        <Button onClick={() => setOpen('password')}>Change password</Button>
      </Setting>
      <Setting name="Your tokens" detail="For the command line, the desktop app and feed readers.">
        <Button icon={KeyRound} onClick={() => setOpen('tokens')}>
          Manage tokens
        </Button>
      </Setting>
      {open === 'password' && <PasswordDialog title="Your password" onClose={close} />}
      {open === 'tokens' && (
        <TokensDialog title="Your tokens" tokens={tokens} role={me.role} onClose={close} />
      )}
    </>
  );
}
