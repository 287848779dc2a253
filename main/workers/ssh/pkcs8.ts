import { createPrivateKey, type KeyObject } from 'node:crypto';
import { field, PRIVATE_KEY_MAGIC } from './public-key.ts';

const BLOCK_BYTES = 8;

export function isPkcs8(text: string): boolean {
  return /^-----BEGIN (?:ENCRYPTED )?PRIVATE KEY-----/m.test(text);
}

/** Rewrites a PKCS#8 key in a format that ssh2 reads, with no passphrase. Throws if the key cannot be opened. */
export function fromPkcs8(text: string, passphrase = ''): string | Buffer {
  const key = createPrivateKey({ key: text, passphrase });
  switch (key.asymmetricKeyType) {
    case 'rsa':
      return key.export({ format: 'pem', type: 'pkcs1' });
    case 'ec':
      return key.export({ format: 'pem', type: 'sec1' });
    case 'ed25519':
      return inOpenSshFormat(key);
    default:
      throw new Error(`its type is ${key.asymmetricKeyType ?? 'unknown'}`);
  }
}

/** Ed25519 has no older PEM format. This one is described in OpenSSH's PROTOCOL.key. */
function inOpenSshFormat(key: KeyObject): string {
  const { d = '', x = '' } = key.export({ format: 'jwk' });
  const [seed, point] = [Buffer.from(d, 'base64url'), Buffer.from(x, 'base64url')];
  const publicHalf = Buffer.concat([field('ssh-ed25519'), field(point)]);
  const checkNumbers = Buffer.alloc(8);
  const secret = Buffer.concat([checkNumbers, publicHalf, field(Buffer.concat([seed, point])), field('')]);
  const padding = Buffer.of(1, 2, 3, 4, 5, 6, 7).subarray(0, -secret.length & (BLOCK_BYTES - 1));
  const noCipher = [field('none'), field('none'), field('')];
  const keyCount = Buffer.of(0, 0, 0, 1);
  const body = Buffer.concat([
    Buffer.from(PRIVATE_KEY_MAGIC),
    ...noCipher,
    keyCount,
    field(publicHalf),
    field(Buffer.concat([secret, padding])),
  ]);
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${body.toString('base64')}\n-----END OPENSSH PRIVATE KEY-----\n`;
}
