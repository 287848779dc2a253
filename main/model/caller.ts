import type { Role } from './roles.ts';

/**
 * How a caller signed in: with the master's own token, a password, a user's token, or not at all.
 * A session counts as what began it.
 */
export const proofs = ['owner', 'password', 'token', 'anonymous'] as const;

export const ANONYMOUS = 'anonymous';

/** Begins every user's token, so that people and secret scanners know one when they see it. */
export const TOKEN_PREFIX = 'hrt_';

/** Who sent a request. */
export interface Caller {
  readonly name: string;
  readonly role: Role;
  readonly via: (typeof proofs)[number];
}
