import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Clock } from '../../concurrency/clock.ts';

const LIFETIME_MS = 3_600_000;

/** The form of a pass, for a route's path. */
export const PASS = '[\\da-z]+-[\\da-f]+';

/**
 * Issues signed URL segments, called passes, that give access to one scope for an hour. A sandboxed page sends no
 * cookie, even for its own styles and links, but its relative links keep a segment of its path.
 */
export class Passes {
  private readonly key = randomBytes(32);

  constructor(private readonly clock: Clock) {}

  issue(scope: string): string {
    return this.passFor(scope, this.clock.now() + LIFETIME_MS);
  }

  opens(pass: string, scope: string): boolean {
    const end = parseInt(pass, 36);
    const [given, right] = [Buffer.from(pass), Buffer.from(this.passFor(scope, end))];
    return end > this.clock.now() && given.length === right.length && timingSafeEqual(given, right);
  }

  private passFor(scope: string, end: number): string {
    const signature = createHmac('sha256', this.key).update(`${end} ${scope}`).digest('hex');
    return `${end.toString(36)}-${signature.slice(0, 32)}`;
  }
}
