import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, readFile } from 'node:fs/promises';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import ssh2, { type AuthContext, type Connection, type ServerChannel } from 'ssh2';
import { fingerprintOf, publicHalfOf } from '../../main/workers/ssh/public-key.ts';

interface Account {
  readonly home: string;
  readonly password: string;
  readonly method: 'password' | 'keyboard-interactive';
}

export interface PasswordHost {
  readonly port: number;
  readonly fingerprint: string;
  readonly authorizedKeys: string;
  /** How many passwords the host has been offered, right or wrong. */
  readonly guesses: number;
  hangUp(): void;
  stop(): Promise<void>;
}

/** ssh2's own server on loopback, because the real sshd takes only the password of a real account. */
export async function startPasswordHost({ home, password, method }: Account): Promise<PasswordHost> {
  await mkdir(home, { recursive: true });
  await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', join(home, 'host-key')]);
  const hostKey = await readFile(join(home, 'host-key'), 'utf8');
  const authorizedKeys = join(home, '.ssh', 'authorized_keys');
  const clients = new Set<Connection>();
  let guesses = 0;

  async function admits(context: AuthContext): Promise<boolean> {
    if (context.method === 'publickey') {
      const lines = (await readFile(authorizedKeys, 'utf8').catch(() => '')).split('\n');
      return lines.some((line) => line.split(' ')[1] === context.key.data.toString('base64'));
    }
    if (context.method !== method) return false;
    guesses++;
    if (context.method === 'password') return context.password === password;
    const answers = await new Promise<string[]>((resolve) =>
      context.prompt([{ prompt: 'Password: ', echo: false }], resolve),
    );
    return answers[0] === password;
  }

  function run(command: string, channel: ServerChannel): void {
    const shell = spawn(command, { cwd: home, env: { PATH: process.env.PATH, HOME: home } });
    channel.pipe(shell.stdin).on('error', () => undefined);
    shell.stdout.pipe(channel);
    shell.stderr.resume();
    channel.on('close', () => shell.kill());
  }

  const server = new ssh2.Server({ hostKeys: [hostKey] }, (client) => {
    clients.add(client);
    client
      .on('error', () => undefined)
      .on('close', () => clients.delete(client))
      .on('session', (accept) => accept().on('exec', (start, _reject, { command }) => run(command, start())))
      .on('authentication', (context) => {
        void admits(context).then((isIn) =>
          isIn ? context.accept() : context.reject(['publickey', method]),
        );
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const hangUp = (): void => clients.forEach((client) => client.end());

  return {
    port: (server.address() as AddressInfo).port,
    fingerprint: fingerprintOf(publicHalfOf(hostKey) ?? Buffer.alloc(0)),
    authorizedKeys,
    get guesses() {
      return guesses;
    },
    hangUp,
    async stop() {
      hangUp();
      await once(server.close(), 'close');
    },
  };
}
