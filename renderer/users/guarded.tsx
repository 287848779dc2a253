import { ShieldOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Role } from '../../main/model/roles.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { useMay, useMe } from './me.tsx';
import { ROLE_NAMES } from './roles.ts';

/** Shows its children only to a user with the role, and a notice to others. */
export function Guarded({ needs, children }: { needs: Role; children: ReactNode }): ReactNode {
  const isAnonymous = useMe().data?.via === 'anonymous';
  if (useMay()(needs)) return children;
  return (
    <Screen title="Not allowed">
      <Placeholder icon={ShieldOff} title={`This needs the role “${ROLE_NAMES[needs]}”`}>
        {isAnonymous ? 'Sign in as somebody who has it.' : 'Ask an administrator of this farm for it.'}
      </Placeholder>
    </Screen>
  );
}
