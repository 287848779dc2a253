import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Clock } from '../concurrency/clock.ts';
import { UserError } from '../errors/user-error.ts';
import { ANONYMOUS, type Caller } from '../model/caller.ts';
import { lesser } from '../model/roles.ts';
import type { Store } from '../store/store.ts';
import type { NewAuditEntry } from '../store/users/audit.ts';
import type { Session } from '../store/users/sessions.ts';
import type { Token } from '../store/users/tokens.ts';
import { newSecret } from './new-secret.ts';
import { isPassword } from './password-hash.ts';
import { Throttle } from './throttle.ts';

export interface Identity extends Caller, Session {
  /** Whether its token, session or password is still valid, with the same role. */
  isCurrent(): boolean;
}

interface Deps {
  readonly store: Pick<Store, 'users' | 'tokens' | 'sessions'>;
  readonly clock: Clock;
  readonly owner: { readonly name: string; readonly token: string };
  allowsAnonymous(): boolean;
  record(entry: NewAuditEntry): void;
}

const TOKEN_USE_MS = 3_600_000;

/** Finds who is behind a token, a session or a password. */
export class Identities {
  private readonly throttle = new Throttle();
  /** HTTP Basic sends the password with every request, so a right one is hashed only once. */
  private readonly passwordChecks = new Map<string, Promise<boolean>>();
  private readonly key = newSecret();

  constructor(private readonly deps: Deps) {}

  ofAnonymous(): Identity | undefined {
    const anonymous = { name: ANONYMOUS, role: 'view', via: 'anonymous', user: null, token: null } as const;
    return identityOf(() => (this.deps.allowsAnonymous() ? anonymous : undefined));
  }

  ofOwner(): Identity {
    const { name } = this.deps.owner;
    return { name, role: 'admin', via: 'owner', user: null, token: null, isCurrent: () => true };
  }

  /** A user may have the owner's name from an older version, or from before the home moved to this account. */
  nameInAudit({ name, via }: Caller): string {
    return via === 'owner' && this.deps.store.users.named(name) ? `${name} (owner)` : name;
  }

  ofToken(secret: string): Identity | undefined {
    const { store, owner } = this.deps;
    if (timingSafeEqual(this.sign(secret), this.sign(owner.token))) return this.ofOwner();
    const token = store.tokens.withSecret(secret);
    if (!token) return undefined;
    this.noteUse(token);
    return identityOf(() => this.callerOf({ user: token.user, token: token.id }));
  }

  ofSession(secret: string): Identity | undefined {
    const { store, clock } = this.deps;
    return identityOf(() => {
      const session = store.sessions.find(secret, clock.now());
      return session && this.callerOf(session);
    });
  }

  /** Every password is checked here, so that none escapes the limit on failures. */
  async ofPassword(name: string, password: string, address: string): Promise<Identity | undefined> {
    const { store, clock } = this.deps;
    this.throttle.check(name, address, clock.now());
    const user = store.users.named(name);
    const hash = user?.passwordHash ?? null;
    const key = this.sign(JSON.stringify([name.toLowerCase(), password, hash])).toString('hex');

    const verify = async (): Promise<boolean> => {
      const uncount = this.throttle.count(name, address, clock.now());
      if (await isPassword(password, hash)) {
        uncount();
        return true;
      }
      this.passwordChecks.delete(key);
      // An unknown name is not logged, since it may be a password that was typed into the wrong field.
      this.deps.record({ who: ANONYMOUS, address, action: 'Fail to sign in', subject: user?.name ?? '' });
      return false;
    };
    const isRight = this.passwordChecks.get(key) ?? verify();
    this.passwordChecks.set(key, isRight);
    if (!(await isRight) || !user) return undefined;
    const isUnchanged = (): boolean => store.users.find(user.id)?.passwordHash === hash;
    return identityOf(() => (isUnchanged() ? this.callerOf({ user: user.id, token: null }) : undefined));
  }

  private callerOf(session: Session): (Caller & Session) | undefined {
    const { store } = this.deps;
    if (session.user === null) return this.ofOwner();
    const user = store.users.find(session.user);
    if (!user) return undefined;
    if (session.token === null) return { ...session, name: user.name, role: user.role, via: 'password' };
    const token = store.tokens.find(session.token);
    return token && { ...session, name: user.name, role: lesser(user.role, token.role), via: 'token' };
  }

  private noteUse({ id, usedAt }: Token): void {
    const now = this.deps.clock.now();
    try {
      if (usedAt === null || now - usedAt >= TOKEN_USE_MS) this.deps.store.tokens.noteUse(id, now);
    } catch (error) {
      // A full disk must not lock out those who come to free disk space.
      if (!(error instanceof UserError)) throw error;
    }
  }

  private sign(text: string): Buffer {
    return createHmac('sha256', this.key).update(text).digest();
  }
}

function identityOf(find: () => (Caller & Session) | undefined): Identity | undefined {
  const found = find();
  return found && { ...found, isCurrent: () => find()?.role === found.role };
}
