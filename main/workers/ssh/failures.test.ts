import dns from 'node:dns';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../e2e/support/free-port.ts';
import { connect, failureOf, inHome, isolateUser, writeInHome } from './ssh.fixture.ts';

isolateUser();

async function serve(onConnection: (socket: Socket) => void): Promise<string> {
  const server = createServer((socket) => onConnection(socket.on('error', () => undefined).resume()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test.each([
  ['ENOTFOUND', 'linux', 'The name box.invalid cannot be found. Check its spelling'],
  ['EHOSTUNREACH', 'linux', 'box.invalid cannot be reached (EHOSTUNREACH). Check that it is up'],
  ['EHOSTUNREACH', 'darwin', 'VPN. macOS says this too if the local network is denied.'],
])('%s on %s is put into words', async (code, system, message) => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue(system);
  const fail = (_name: string, _options: unknown, done: (error: Error) => void) =>
    setImmediate(done, Object.assign(new Error(code), { code }));
  vi.spyOn(dns, 'lookup').mockImplementation(fail as never);
  expect((await failureOf({ host: 'box.invalid' })).message).toContain(message);
});

test('a closed port is named, with the alias that led to it', async () => {
  const port = await freePort();
  await writeInHome('.ssh/config', 'HostName 127.0.0.1');
  expect((await failureOf({ host: 'box', port })).message).toBe(
    `box (127.0.0.1:${port}) refused the connection. Check that an SSH server listens on port ${port}.`,
  );
});

test.each<[string, (socket: Socket) => void, string]>([
  ['stays silent', () => undefined, 'did not answer within 1 s'],
  ['hangs up', (socket) => socket.end(), 'gave no SSH greeting'],
  [
    'speaks HTTP',
    (socket) => socket.end('HTTP/1.1 400 Bad\r\n\r\n'),
    'not an SSH server: it answered "HTTP/1.1 400 Bad"',
  ],
  [
    'waits for mail',
    (socket) => socket.write('220 \x1b mail\r\n'),
    'not an SSH server: it answered "220 ? mail"',
  ],
  ['is too busy', (socket) => socket.end('Exceeded MaxStartups\r\n'), 'takes no connection just now'],
  ['greets and leaves', (socket) => socket.end('SSH-2.0-x\r\n'), 'failed before signing in'],
])('a server that %s is described', async (_, behave, message) => {
  await writeInHome('.ssh/config', 'ConnectTimeout 1');
  expect((await failureOf({ host: await serve(behave) })).message).toContain(message);
});

test('a missing sshConfig is named', async () => {
  const { message } = await failureOf({ host: `127.0.0.1:${await freePort()}`, sshConfig: 'absent' });
  expect(message).toContain(`${inHome('farm/absent')} does not exist`);
});

test('an abort ends the attempt with its reason, and closes the socket', async () => {
  const controller = new AbortController();
  const reason = new Error('The master is stopping.');
  let closed: Promise<unknown> | undefined;
  const host = await serve((socket) => {
    closed = new Promise((resolve) => socket.on('close', resolve));
    controller.abort(reason);
  });
  await expect(connect({ host }, controller.signal)).rejects.toBe(reason);
  await closed;
  await expect(connect({ host }, controller.signal)).rejects.toBe(reason);
});
