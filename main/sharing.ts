import { userInfo } from 'node:os';
import type { Logger } from 'pino';
import { Access } from './api/auth/access.ts';
import { Browsers } from './api/auth/browsers.ts';
import type { SignInDeps } from './api/auth/sign-in.ts';
import type { Clock } from './concurrency/clock.ts';
import type { Web } from './model/farm.ts';
import type { Store } from './store/store.ts';
import type { NewAuditEntry } from './store/users/audit.ts';
import { Accounts } from './users/accounts.ts';
import { Identities } from './users/identities.ts';

interface Deps {
  readonly store: Pick<
    Store,
    'audit' | 'users' | 'tokens' | 'sessions' | 'settings' | 'transaction' | 'groupCommit'
  >;
  readonly clock: Clock;
  readonly log: Logger;
  readonly farmId: string;
  /** The token with which the farm's owner signs in. */
  readonly token: string;
  readonly web: () => Web;
}

/** Wires together who may use the farm, how they prove it, and the record of what they do. */
export function openSharing({ store, clock, log, farmId, token, web }: Deps): SignInDeps {
  async function recorded(entry: NewAuditEntry): Promise<void> {
    try {
      await store.groupCommit(() => store.audit.add(entry, clock.now()));
    } catch (error) {
      // The action is already done, and may be the very cleanup that a full disk needs, so it must not fail.
      log.error({ err: error, entry }, 'The audit log cannot be written');
    }
  }

  const record = (entry: NewAuditEntry): void => void recorded(entry);
  const review = (): void => access.review();
  const ownerName = accountName();
  const identities = new Identities({
    ...{ store, clock, record },
    owner: { name: ownerName, token },
    allowsAnonymous: () => web().anonymous,
  });
  const browsers = new Browsers({ farmId, identities, clock, sessions: store.sessions, onSignedOut: review });
  const access = new Access({
    identities,
    web,
    record: recorded,
    sessionOf: (context) => browsers.sessionOf(context),
  });
  const accounts = new Accounts({ store, clock, ownerName, onRevoked: review });
  return { access, browsers, identities, accounts, record };
}

function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a user id that has no name.
    return 'owner';
  }
}
