import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { type AddressInfo, createConnection, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  connect,
  failureOf,
  isolateUser,
  isRunning,
  optionsFor,
  relayForTest,
  run,
  sshdForTest,
  writeInHome,
} from './ssh.fixture.ts';

isolateUser();

/** Gives the socket that the master's bytes arrive at, on their way to sshd. */
async function tappedConnection() {
  const sshd = await sshdForTest();
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const connecting = connect({ ...optionsFor(sshd), port: (server.address() as AddressInfo).port });
  const [client] = await once(server, 'connection');
  pipeline(client, createConnection(sshd.port, '127.0.0.1'), client, () => undefined);
  return { channel: await connecting, client };
}

test('a host with a banner, one session and no SFTP gives a shell with no terminal', async () => {
  const banner = await writeInHome('banner', 'Authorised use only');
  const sshd = await sshdForTest({ config: [`Banner ${banner}`, 'MaxSessions 1'] });
  expect(await run(optionsFor(sshd), 'test -t 0 || echo "$HOME"')).toBe(sshd.remoteHome);
});

test.each(['tcsh', 'fish'])('the shell is POSIX where %s reads the command', async (shell) => {
  const sshd = await sshdForTest({ config: [`ForceCommand exec ${shell} -c "$SSH_ORIGINAL_COMMAND"`] });
  expect(await run(optionsFor(sshd), 'n=$((6 * 7)); echo "${n}"')).toBe('42');
});

test('megabytes pass both ways unchanged, across changes of session key', async () => {
  const sshd = await sshdForTest({ config: ['RekeyLimit 1M'] });
  const { input, output } = await connect(optionsFor(sshd));
  input.write('echo ready; exec cat\n');
  await once(output, 'readable');
  output.read();
  const bytes = randomBytes(8 << 20);
  input.end(bytes);
  expect((await buffer(output)).equals(bytes)).toBe(true);
});

test('diagnostics keep only the end of stderr', async () => {
  const channel = await connect(optionsFor(await sshdForTest()));
  channel.input.end('yes | head -n 50000 >&2; echo last >&2\n');
  await text(channel.output);
  expect(channel.diagnostics()).toMatch(/^[y\n]{1,4096}last$/);
});

test('closing ends the output and the remote shell, and is safe twice', async () => {
  const channel = await connect(optionsFor(await sshdForTest()));
  channel.input.write('echo $$\n');
  const [pid] = await once(channel.output, 'data');
  await Promise.all([once(channel.output, 'end'), channel.close(), channel.close()]);
  await expect.poll(() => isRunning(Number(pid))).toBe(false);
});

test('a cut connection fails the output, and harms nothing while nobody listens', async () => {
  const sshd = await sshdForTest();
  const relay = await relayForTest(sshd.port);
  const channel = await connect({ ...optionsFor(sshd), port: relay.port });
  relay.cut();
  await expect.poll(() => channel.diagnostics()).toContain('was lost');
  channel.input.write('echo late\n');
  await expect(text(channel.output)).rejects.toThrow(`The connection to 127.0.0.1:${relay.port} was lost`);
});

test('a connection that silently drops packets fails within 30 s', async () => {
  const sshd = await sshdForTest();
  const relay = await relayForTest(sshd.port);
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const channel = await connect({ ...optionsFor(sshd), port: relay.port });
  relay.stall();
  vi.advanceTimersByTime(29_000);
  await expect(text(channel.output)).rejects.toThrow('it stopped answering');
  await channel.close();
  expect(vi.getTimerCount()).toBe(0);
});

test('a host whose bytes still arrive is not given up, though no probe gets through', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const { channel, client } = await tappedConnection();
  channel.input.write('while sleep 0.01; do echo tick; done\n');
  await once(channel.output, 'data');
  client.unpipe().resume();
  for (let seconds = 0; seconds < 120; seconds += 10) {
    vi.advanceTimersByTime(10_000);
    await once(channel.output, 'data');
  }
  expect(channel.diagnostics()).toBe('');
});

test("a crowd of connections gets in under sshd's usual limit", async () => {
  const options = optionsFor(await sshdForTest({ config: ['MaxStartups 10'] }));
  const answers = await Promise.all(Array.from({ length: 20 }, () => run(options)));
  expect(answers).toEqual(Array(20).fill('ok'));
});

test('a packet damaged on the way fails the output', async () => {
  const { channel, client } = await tappedConnection();
  channel.input.write('yes\n');
  client.write(Buffer.alloc(4096, 0xff));
  await expect(text(channel.output)).rejects.toThrow('was lost');
});

test('a host that allows no session says so', async () => {
  const sshd = await sshdForTest({ config: ['MaxSessions 0'] });
  expect((await failureOf(optionsFor(sshd))).message).toMatch(/would not run a command.*MaxSessions/);
});
