import { connect } from 'node:net';
import { Duplex } from 'node:stream';
import { execa } from 'execa';
import type { Client } from 'ssh2';
import { UserError } from '../../errors/user-error.ts';
import type { Host } from './config/host.ts';
import { platform } from './platform.ts';
import { keepTail } from './stream-tail.ts';

// Node's default of 250 ms gives up on a distant host's first address while its answer is on the way.
const ADDRESS_ATTEMPT_MS = 2000;
const PROXY_GRACE_MS = 2000;

/** The bytes that one SSH connection runs over. */
export interface Wire {
  readonly stream: Duplex;
  /** What a proxy has to say about a host that stays silent. */
  readonly remarks?: () => string;
  close(): Promise<void>;
}

export function tcpWire({ hostName, port }: Host): Wire {
  const socket = connect({
    host: hostName,
    port,
    noDelay: true,
    autoSelectFamily: true,
    autoSelectFamilyAttemptTimeout: ADDRESS_ATTEMPT_MS,
  });
  const closed = new Promise((resolve) => socket.once('close', resolve));
  return {
    stream: socket,
    async close() {
      socket.destroy();
      await closed;
    },
  };
}

export function proxyCommandWire(command: string, { label }: Host): Wire {
  const proxy = execa(command, {
    shell: platform.shell(),
    buffer: false,
    reject: false,
    killDescendants: true,
    forceKillAfterDelay: PROXY_GRACE_MS,
  });
  const stderr = keepTail(proxy.stderr);
  const said = (): string => (stderr() ? ` It said: ${stderr()}` : '');

  // The pipes' own ends and errors stay out of this stream: the exit that follows explains them better.
  const stream = new Duplex({
    read: () => proxy.stdout.resume(),
    write: (chunk: Buffer, _encoding, done) => proxy.stdin.write(chunk, () => done()),
  });
  proxy.stdout.on('data', (chunk: Buffer) => {
    if (!stream.push(chunk)) proxy.stdout.pause();
  });
  const ended = proxy.then(({ exitCode, signal, code }) => {
    const status = exitCode ?? signal ?? code ?? 'unknown';
    const message = `The ProxyCommand for ${label} ended with status ${status}. Try \`${command}\` in a terminal.`;
    stream.destroy(new UserError('failed', message + said()));
  });

  return {
    stream,
    remarks: () => `Try its ProxyCommand, \`${command}\`, in a terminal.${said()}`,
    async close() {
      stream.destroy();
      proxy.kill();
      // A daemon that the command left, such as a ControlMaster, can hold these open for ever.
      proxy.stdout.destroy();
      proxy.stderr.destroy();
      await ended;
    },
  };
}

export function jumpWire(jump: { client: Client; host: Host }, host: Host): Promise<Wire> {
  return new Promise((resolve, reject) => {
    jump.client.forwardOut('127.0.0.1', 0, host.hostName, host.port, (error, stream) => {
      if (error) {
        const reason = error.message.replace('(SSH) Channel open failure: ', '');
        const message =
          `The jump host ${jump.host.label} cannot reach ${host.label} (${reason}). ` +
          'Check the name and port from there, and that its sshd has AllowTcpForwarding on.';
        reject(new UserError('failed', message));
      } else {
        // It ends with the jump host's own connection.
        resolve({ stream, close: () => Promise.resolve() });
      }
    });
  });
}
