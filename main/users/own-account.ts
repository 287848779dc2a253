import { UserError } from '../errors/user-error.ts';
import type { Caller } from '../model/caller.ts';
import type { UserView } from '../model/views/farm/user.ts';
import type { Accounts } from './accounts.ts';
import type { Identities } from './identities.ts';

interface Deps {
  readonly accounts: Pick<Accounts, 'setPassword'>;
  readonly identities: Pick<Identities, 'ofPassword'>;
}

interface PasswordChange {
  readonly current: string;
  readonly password: string;
  /** The caller's address, which the limit on wrong passwords needs. */
  readonly address: string;
}

/** The name of the account that a caller may manage. A token may not, since one that made others would outlive its revocation. */
export function ownAccountOf({ name, via }: Caller): string {
  if (via === 'password') return name;
  throw new UserError(
    'conflict',
    'Only a user who has signed in by password can manage their own account. Do that, or name a user.',
  );
}

export async function changeOwnPassword(
  { accounts, identities }: Deps,
  caller: Caller,
  { current, password, address }: PasswordChange,
): Promise<UserView> {
  const name = ownAccountOf(caller);
  if (!(await identities.ofPassword(name, current, address)))
    throw new UserError('invalid', 'The current password is wrong.');
  return accounts.setPassword(name, password);
}
