import { createHash } from 'node:crypto';

/** Stands for a text in the database: a long one, or a random secret, which the database must not give away. */
export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}
