import type { ServerHostKeyAlgorithm } from 'ssh2';
import { UserError } from '../../errors/user-error.ts';
import { UnknownHostKey } from '../../sdk/transport.ts';
import type { Host } from './config/host.ts';
import { addKnownKey, findKnownKeys, type KnownKey } from './known-hosts.ts';
import { fingerprintOf, HOST_KEY_ALGORITHMS, typeOf } from './public-key.ts';

export interface HostKeyCheck {
  /** Known types first: a host shows only one of its keys, and it must be one that can be recognised. */
  readonly algorithms: ServerHostKeyAlgorithm[];
  /** Resolves only if the key is the host's. */
  verify(key: Buffer): Promise<void>;
}

export async function prepareHostKeyCheck(host: Host): Promise<HostKeyCheck> {
  const { name, trustedFingerprint, userFiles, acceptNew } = host.hostKeys;
  const { listed, listedBare } = await entriesFor(host);

  const revoked = [...listed, ...listedBare].filter((entry) => entry.revoked);
  const expected = listed.filter(isOwnKey);
  const acceptable = expected.length > 0 ? expected : listedBare.filter(isOwnKey);

  return {
    algorithms: preferring(acceptable.map((entry) => entry.type)),
    async verify(key) {
      const type = typeOf(key);
      if (!type)
        throw new UserError('failed', `${host.label} sent a damaged host key. Check its SSH server.`);
      const fingerprint = fingerprintOf(key);
      const shown = `${type} key ${fingerprint}`;
      if (trustedFingerprint === fingerprint) return;
      if (trustedFingerprint !== undefined) throw unexpectedKey(host, shown, trustedFingerprint);

      const revocation = revoked.find((entry) => entry.key.equals(key));
      if (revocation) throw revokedKey(host, shown, revocation);
      if (acceptable.some((entry) => entry.key.equals(key))) return;
      const previous = expected.find((entry) => entry.type === type) ?? expected[0];
      if (previous) throw changedKey(host, shown, previous);

      const trust = (): Promise<void> => remember(host, type, key);
      if (!acceptNew) throw new UnknownHostKey({ host: name, type, fingerprint }, trust);
      if (userFiles.length > 0) await trust();
    },
  };
}

/** Whether known_hosts names an authority for the host. Only the system's `ssh` can check a certificate. */
export async function hasAuthorityFor(host: Host): Promise<boolean> {
  const { listed, listedBare } = await entriesFor(host);
  return [...listed, ...listedBare].some((entry) => entry.isAuthority);
}

async function entriesFor({ hostKeys }: Host): Promise<Record<'listed' | 'listedBare', KnownKey[]>> {
  const { name, trustedFingerprint, userFiles, globalFiles } = hostKeys;
  const files = trustedFingerprint === undefined ? [...userFiles, ...globalFiles] : [];
  // Like OpenSSH, accept on another port the key that is known for the bare name.
  const bareName = name.replace(/^\[(.*)\]:\d+$/, '$1');
  return {
    listed: await findKnownKeys(name, files),
    listedBare: bareName === name ? [] : await findKnownKeys(bareName, files),
  };
}

function isOwnKey({ revoked, isAuthority }: KnownKey): boolean {
  return !revoked && !isAuthority;
}

function preferring(types: readonly string[]): ServerHostKeyAlgorithm[] {
  const isKnown = (algorithm: string): boolean => types.includes(algorithm.replace(/^rsa-.*/, 'ssh-rsa'));
  return [
    ...HOST_KEY_ALGORITHMS.filter(isKnown),
    ...HOST_KEY_ALGORITHMS.filter((algorithm) => !isKnown(algorithm)),
  ];
}

async function remember({ label, hostKeys }: Host, type: string, key: Buffer): Promise<void> {
  const [file] = hostKeys.userFiles;
  if (file === undefined) {
    throw new UserError(
      'conflict',
      `The key of ${label} cannot be saved, because its UserKnownHostsFile names no file. ` +
        `Name one, or set the worker's hostKey to ${fingerprintOf(key)}.`,
    );
  }
  await addKnownKey(file, { name: hostKeys.name, type, key, hashName: hostKeys.hashNames });
}

function unexpectedKey({ label }: Host, shown: string, trustedFingerprint: string): UserError {
  return new UserError(
    'conflict',
    `${label} shows the ${shown}, but the worker's hostKey in farm.yaml is ${trustedFingerprint}. ` +
      "Someone may be intercepting the connection. If the key shown is really the host's, make it the hostKey.",
  );
}

function revokedKey({ label }: Host, shown: string, { file, line }: KnownKey): UserError {
  return new UserError(
    'conflict',
    `${label} shows the ${shown}, which is revoked at ${file}:${line}. Give the host a new key.`,
  );
}

function changedKey(
  { label, hostKeys }: Host,
  shown: string,
  { type, key, file, line }: KnownKey,
): UserError {
  return new UserError(
    'conflict',
    `The host key of ${label} has changed: it shows the ${shown}, ` +
      `but ${file}:${line} has the ${type} key ${fingerprintOf(key)}. ` +
      'Someone may be intercepting the connection. If the change is expected, ' +
      `run \`ssh-keygen -f "${file}" -R "${hostKeys.name}"\` and trust the new key.`,
  );
}
