import type { Context } from 'hono';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import type { CookieOptions } from 'hono/utils/cookie';
import type { Clock } from '../../concurrency/clock.ts';
import type { Session, Sessions } from '../../store/users/sessions.ts';
import type { Identities, Identity } from '../../users/identities.ts';
import { newSecret } from '../../users/new-secret.ts';
import { subPathOf } from '../http/sub-path.ts';

interface Deps {
  readonly farmId: string;
  readonly sessions: Sessions;
  readonly identities: Identities;
  readonly clock: Clock;
  onSignedOut(): void;
}

interface Link {
  readonly creator: Identity;
  readonly path: string;
  readonly expiresAt: number;
}

const LINK_LIFETIME_MS = 15 * 60_000;
const MAX_LINKS = 1000;
const SESSION_LIFETIME_MS = 30 * 86_400_000;

/** Signs browsers in and out, by a cookie. */
export class Browsers {
  /** The unused sign-in links by their codes, oldest first. */
  private readonly links = new Map<string, Link>();
  /** The cookie's name has the farm's id, since cookies do not tell ports apart, and one machine may run several farms. */
  private readonly cookie: string;

  constructor(private readonly deps: Deps) {
    this.cookie = `headrace-${deps.farmId}`;
  }

  sessionOf(context: Context): Identity | undefined {
    const secret = getCookie(context, this.cookie);
    return secret === undefined ? undefined : this.deps.identities.ofSession(secret);
  }

  signIn(context: Context, session: Session): void {
    const now = this.deps.clock.now();
    const secret = newSecret();
    this.deps.sessions.add(secret, session, now, now + SESSION_LIFETIME_MS);
    setCookie(context, this.cookie, secret, { ...scopeOf(context), maxAge: SESSION_LIFETIME_MS / 1000 });
  }

  signOut(context: Context): void {
    const secret = deleteCookie(context, this.cookie, scopeOf(context));
    if (secret !== undefined) this.deps.sessions.remove(secret);
    this.deps.onSignedOut();
  }

  /** The path and query of a one-time link that signs a browser in as `creator`, and then redirects to `path`. */
  createLink(creator: Identity, path: string): string {
    const now = this.deps.clock.now();
    for (const [code, { expiresAt }] of this.links)
      if (expiresAt <= now || this.links.size >= MAX_LINKS) this.links.delete(code);
    const code = newSecret();
    this.links.set(code, { creator, path, expiresAt: now + LINK_LIFETIME_MS });
    return `/sign-in?code=${code}`;
  }

  /** Signs a browser in, and gives where the link leads. A used or expired link leads to the UI all the same, which says what to do. */
  followLink(context: Context, code: string): string {
    const link = this.links.get(code);
    this.links.delete(code);
    if (!link || link.expiresAt <= this.deps.clock.now() || !link.creator.isCurrent()) return '/';
    this.signIn(context, link.creator);
    return link.path;
  }
}

function scopeOf(context: Context): CookieOptions {
  const { root } = context.get('arrival');
  return {
    httpOnly: true,
    sameSite: 'Strict',
    secure: root.startsWith('https:'),
    path: subPathOf(root) || '/',
  };
}
