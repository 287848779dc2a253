import { createHash } from 'node:crypto';
import type { ServerHostKeyAlgorithm } from 'ssh2';

// A public key is handled as SSH sends it: a row of fields, each behind its length.

const PRIVATE_KEY = /-----BEGIN OPENSSH PRIVATE KEY-----([^-]+)-----END/;
export const PRIVATE_KEY_MAGIC = 'openssh-key-v1\0';

/** In order of preference, which decides the key that a host shows. */
export const HOST_KEY_ALGORITHMS: readonly ServerHostKeyAlgorithm[] = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'rsa-sha2-512',
  'rsa-sha2-256',
  'ssh-rsa',
];

export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}

/** Undefined unless it is a plain word, since a host chooses it and it is written to known_hosts. */
export function typeOf(key: Buffer): string | undefined {
  const type = splitField(key).field.toString('latin1');
  return /^[\w@.-]+$/.test(type) ? type : undefined;
}

/** OpenSSH's format keeps the public half in the clear, even under a passphrase. */
export function publicHalfOf(privateKeyText: string): Buffer | undefined {
  const body = PRIVATE_KEY.exec(privateKeyText)?.[1];
  if (body === undefined) return undefined;
  const cipher = splitField(Buffer.from(body, 'base64').subarray(PRIVATE_KEY_MAGIC.length));
  const kdf = splitField(cipher.rest);
  const kdfOptions = splitField(kdf.rest);
  const afterKeyCount = kdfOptions.rest.subarray(4);
  return splitField(afterKeyCount).field;
}

export function field(content: string | Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(content)]);
  bytes.writeUInt32BE(bytes.length - 4);
  return bytes;
}

function splitField(bytes: Buffer): { field: Buffer; rest: Buffer } {
  const end = 4 + (bytes.length < 4 ? 0 : bytes.readUInt32BE(0));
  return { field: bytes.subarray(4, end), rest: bytes.subarray(end) };
}
