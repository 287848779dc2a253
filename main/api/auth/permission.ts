import type { Context } from 'hono';
import { UserError } from '../../errors/user-error.ts';
import { allows, type Role } from '../../model/roles.ts';
import type { Identity } from '../../users/identities.ts';

declare module 'hono' {
  interface ContextVariableMap {
    caller: Identity;
  }
}

export class Unidentified extends UserError {
  constructor(
    message: string,
    /** A browser answers `Basic` with a dialog of its own, which the UI does not want. */
    readonly scheme: 'Bearer' | 'Basic' = 'Bearer',
  ) {
    super('forbidden', message);
  }
}

/** Gives the caller, or throws if they lack the role. */
export function requireRole(context: Context, role: Role, scheme?: Unidentified['scheme']): Identity {
  const caller = context.get('caller');
  if (allows(caller.role, role)) return caller;
  if (caller.via === 'anonymous')
    throw new Unidentified(`This needs the role "${role}". Sign in first.`, scheme);
  throw new UserError('forbidden', `This needs the role "${role}", and ${caller.name} has "${caller.role}".`);
}
