import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { type AddressInfo, connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import ssh2 from 'ssh2';
import { vi } from 'vitest';

export const nodeExe = process.env.HEADRACE_WINDOWS_NODE;
if (!nodeExe) throw new Error('Set HEADRACE_WINDOWS_NODE to the node.exe of Node 22. See docs/support.md.');

/**
 * A stand-in for a Windows host: Wine's cmd and Node's own node.exe, behind an SSH server on loopback that
 * names itself as OpenSSH for Windows does, and lets anybody in. Wine's PowerShell does nothing, so a
 * program that lists processes takes its place.
 */
export async function startWindowsHost() {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-wine-'));
  const env = { WINEPREFIX: join(folder, 'prefix'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree=;mshtml=' };
  const run = execa({ cwd: folder, env, stdio: 'ignore' });
  await run('wine', ['winecfg', '-v', 'win10']);
  const drive = join(env.WINEPREFIX, 'drive_c');
  await mkdir(join(drive, 'Node JS'));
  await copyFile(nodeExe, join(drive, 'Node JS', 'node.exe'));
  const powershell = join(drive, 'windows/system32/WindowsPowerShell/v1.0/powershell.exe');
  await execa('x86_64-w64-mingw32-gcc', ['-o', powershell, join(import.meta.dirname, 'list-processes.c')]);
  const sessions = run({ reject: false })('wine', [nodeExe, join(import.meta.dirname, 'sessions.cjs')]);
  const sessionPort = await vi.waitUntil(
    () => readFile(join(folder, 'port'), 'utf8').then(Number, () => 0),
    120_000,
  );

  const key = join(folder, 'key');
  await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  const variables: Record<string, string> = { PATH: 'C:\\Node JS;C:\\windows\\system32' };
  const ssh = new ssh2.Server(
    { hostKeys: [await readFile(key)], ident: 'OpenSSH_for_Windows_9.5' },
    (client) => {
      client.on('error', () => undefined).on('authentication', (attempt) => attempt.accept());
      client.on('session', (accept) =>
        accept().on('exec', (start, _refuse, { command }) => {
          const channel = start();
          const session = connect(sessionPort, '127.0.0.1').on('error', () => channel.end());
          session.write(JSON.stringify({ command, env: variables }));
          session.once('data', () => channel.pipe(session)).pipe(channel);
          client.on('close', () => session.end());
        }),
      );
    },
  );
  const server = createServer({ noDelay: true }, (socket) => ssh.injectSocket(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    identityFile: key,
    hostKey: (await execa('ssh-keygen', ['-l', '-f', key])).stdout.split(' ')[1],
    /** Those of later sessions. */
    variables,
    /** Where `C:\` is. */
    drive,
    hasEndedASession: () => existsSync(join(folder, 'session-ended')),
    async stop() {
      server.close();
      // The server of this prefix alone.
      await run('wineserver', ['-k']);
      await sessions;
      await rm(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
