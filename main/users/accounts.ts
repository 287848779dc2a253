import type { Clock } from '../concurrency/clock.ts';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import { ANONYMOUS, TOKEN_PREFIX } from '../model/caller.ts';
import { allows, type Role } from '../model/roles.ts';
import { toTime } from '../model/views/fields.ts';
import type { NewTokenView, TokenView, UserView } from '../model/views/farm/user.ts';
import type { Store } from '../store/store.ts';
import type { Token } from '../store/users/tokens.ts';
import type { User } from '../store/users/users.ts';
import { newSecret } from './new-secret.ts';
import { hashPassword } from './password-hash.ts';

interface Deps {
  readonly store: Pick<Store, 'users' | 'tokens' | 'sessions' | 'transaction'>;
  readonly clock: Clock;
  readonly ownerName: string;
  /** Called when somebody may have lost the access that they had. */
  onRevoked(): void;
}

const MAX_TOKENS = 100;

/** Manages users, with their passwords and tokens. */
export class Accounts {
  constructor(private readonly deps: Deps) {}

  list(): UserView[] {
    return this.deps.store.users.all().map((user) => this.present(user));
  }

  show(name: string): UserView {
    return this.present(this.named(name));
  }

  async add(name: string, role: Role, password?: string): Promise<UserView> {
    const { store, clock, ownerName } = this.deps;
    if (name.toLowerCase() === ownerName.toLowerCase())
      throw new UserError('conflict', `The name "${name}" is taken by the farm's owner. Choose another.`);
    const passwordHash = password === undefined ? null : await hashPassword(password);
    if (name.toLowerCase() === ANONYMOUS || store.users.named(name))
      throw new UserError('conflict', `The name "${name}" is taken. Choose another.`);
    store.users.add({ name, role, passwordHash, createdAt: clock.now() });
    return this.show(name);
  }

  setRole(name: string, role: Role): UserView {
    this.deps.store.users.update(this.named(name).id, { role });
    this.deps.onRevoked();
    return this.show(name);
  }

  /** Signs the user out of every browser. Their tokens stay. */
  async setPassword(name: string, password: string): Promise<UserView> {
    const { store } = this.deps;
    const { id } = this.named(name);
    const passwordHash = await hashPassword(password);
    store.transaction(() => {
      store.users.update(id, { passwordHash });
      store.sessions.removeAllOf(id);
    });
    this.deps.onRevoked();
    return this.show(name);
  }

  remove(name: string): UserView {
    const user = this.named(name);
    const view = this.present(user);
    this.deps.store.users.remove(user.id);
    this.deps.onRevoked();
    return view;
  }

  addToken(name: string, wanted: { label: string; role?: Role }): NewTokenView {
    const { store, clock } = this.deps;
    const user = this.named(name);
    const { label, role = user.role } = wanted;
    if (!allows(user.role, role))
      throw new UserError(
        'invalid',
        `A token cannot do more than its user, who has the role "${user.role}".`,
      );
    if (store.tokens.ofUser(user.id).length >= MAX_TOKENS)
      throw new UserError('conflict', `A user may have ${MAX_TOKENS} tokens. Revoke one first.`);
    const secret = TOKEN_PREFIX + newSecret();
    const token = store.tokens.add(secret, {
      user: user.id,
      label,
      role,
      createdAt: clock.now(),
      usedAt: null,
    });
    return { ...presentToken(token), token: secret };
  }

  revokeToken(name: string, id: number): TokenView {
    const { tokens } = this.deps.store;
    const token = tokens.find(id);
    if (token?.user !== this.named(name).id)
      throw new UserError('missing', `The user "${name}" has no token ${id}.`);
    tokens.remove(id);
    this.deps.onRevoked();
    return presentToken(token);
  }

  private named(name: string): User {
    const { users } = this.deps.store;
    const user = users.named(name);
    if (user) return user;
    throw new UserError(
      'missing',
      noSuch(
        'user',
        name,
        users.all().map((each) => each.name),
      ),
    );
  }

  private present({ id, name, role, passwordHash, createdAt }: User): UserView {
    const tokens = this.deps.store.tokens.ofUser(id).map(presentToken);
    return { name, role, hasPassword: passwordHash !== null, createdAt: toTime(createdAt), tokens };
  }
}

function presentToken({ id, label, role, createdAt, usedAt }: Token): TokenView {
  return { id, label, role, createdAt: toTime(createdAt), usedAt: toTime(usedAt) };
}
