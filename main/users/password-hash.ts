import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { Turns } from '../concurrency/turns.ts';

type Cost = readonly [N: number, r: number, p: number];

/** Three passes over 32 MiB. Each hash names its own cost, so this can be raised. */
const COST: Cost = [2 ** 15, 8, 3];
const KEY_BYTES = 32;

// Several hashes at once would fill the thread pool, which also reads every file.
const turns = new Turns();

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  const key = await derive(password, salt, COST);
  return ['scrypt', ...COST, salt, key.toString('base64url')].join('$');
}

/**
 * Checks a password. With no hash it still does the same work, so that its timing does not reveal which users exist.
 */
export async function isPassword(password: string, hash: string | null): Promise<boolean> {
  if (hash === null) return hashPassword(password).then(() => false);
  const [, N, r, p, salt = '', key = ''] = hash.split('$');
  const derived = await derive(password, salt, [Number(N), Number(r), Number(p)]);
  return timingSafeEqual(derived, Buffer.from(key, 'base64url'));
}

function derive(password: string, salt: string, [N, r, p]: Cost): Promise<Buffer> {
  return turns.take(
    () =>
      new Promise((resolve, reject) => {
        // Keyboards differ in how they compose an accented letter.
        scrypt(password.normalize('NFKC'), salt, KEY_BYTES, { N, r, p, maxmem: 256 * N * r }, (error, key) =>
          error ? reject(error) : resolve(key),
        );
      }),
  );
}
