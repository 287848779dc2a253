import { createHash } from 'node:crypto';

/** A hash to store in place of a long text, or of a random secret that the database must not give away. */
export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
