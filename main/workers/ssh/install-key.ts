import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { finished } from 'node:stream/promises';
import ssh2 from 'ssh2';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { Route } from './config/route.ts';
import { readKeyFile } from './key-file.ts';
import { openShell } from './open-shell.ts';
import { keepTail } from './stream-tail.ts';

/** The path of the farm's own key, relative to the farm's home. */
const OWN_KEY = 'ssh/id_ed25519';
const INSTALLED = '::headrace:: key installed';
const SCRIPT_MS = 30_000;

/** Signs in with a password, and lets the farm's own key in. Gives its path, once that key has worked. */
export async function installKey(
  { jumps, target }: Route,
  { home, password, signal }: { home: string; password: string; signal: AbortSignal },
): Promise<string> {
  const file = join(home, OWN_KEY);
  await authorize({ jumps, target: { ...target, password } }, await ownPublicKey(file), signal);

  const withOwnKey = { ...target, identities: { files: [file], filesOnly: true } };
  const proof = await openShell({ jumps, target: withOwnKey }, signal).catch((error: unknown) => {
    throw new UserError(
      'failed',
      `The key is now in ~/.ssh/authorized_keys on ${target.label}, but does not get in. ` +
        `Check AuthorizedKeysFile in its sshd_config, and that only ${target.user} may write to that home folder. ` +
        `(${messageOf(error)})`,
    );
  });
  await proof.close();
  return OWN_KEY;
}

/** The farm's public key, as a line of authorized_keys. The key is made the first time. */
async function ownPublicKey(file: string): Promise<string> {
  await mkdir(dirname(file), { recursive: true, mode: 0o700 });
  await writeFile(file, newPrivateKey(), { flag: 'wx', mode: 0o600, flush: true }).catch((error: unknown) => {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  });
  const own = await readKeyFile(file);
  if (own.state !== 'usable') throw new UserError('failed', own.problem);
  return `${own.key.type} ${own.key.getPublicSSH().toString('base64')} headrace`;
}

function newPrivateKey(): string {
  const key = ssh2.utils.generateKeyPairSync('ed25519').private;
  // ssh2 drops a leading zero byte, which spoils about one key in 256.
  return ssh2.utils.parseKey(key) instanceof Error ? newPrivateKey() : key;
}

async function authorize(route: Route, line: string, signal: AbortSignal): Promise<void> {
  const channel = await openShell(route, signal);
  if (channel.to === 'cmd') {
    await channel.close();
    throw new UserError(
      'failed',
      `Headrace cannot install a key on Windows. On ${route.target.label}, add this line to .ssh\\authorized_keys, or ` +
        `for an administrator to %ProgramData%\\ssh\\administrators_authorized_keys. Then set identityFile to ${OWN_KEY}.\n${line}`,
    );
  }
  const timer = setTimeout(() => void channel.close(), SCRIPT_MS);
  const output = keepTail(channel.output);
  channel.input.end(appendScript(line));
  await finished(channel.output).catch(() => undefined);
  clearTimeout(timer);
  await channel.close();
  if (output().includes(INSTALLED)) return;
  throw new UserError(
    'failed',
    `The key could not be added to ~/.ssh/authorized_keys on ${route.target.label}. ` +
      `Check that the account has a shell, and may write there. ${channel.diagnostics()}`.trim(),
  );
}

/** The file's last line may lack its line break, and SELinux hides a new file from sshd until it is labelled. */
function appendScript(line: string): string {
  return `
    set -e
    umask 077
    mkdir -p "$HOME/.ssh"
    keys="$HOME/.ssh/authorized_keys"
    if ! grep -qsxF '${line}' "$keys"; then
      if [ -s "$keys" ] && [ -n "$(tail -c 1 "$keys")" ]; then echo >> "$keys"; fi
      echo '${line}' >> "$keys"
      restorecon "$HOME/.ssh" "$keys" 2> /dev/null || true
    fi
    echo '${INSTALLED}'
  `;
}
