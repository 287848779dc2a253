import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../e2e/support/free-port.ts';
import type { Sshd } from '../../../e2e/support/sshd.ts';
import type { UnknownHostKey } from '../../sdk/transport.ts';
import {
  connect,
  failureOf,
  inHome,
  isolateUser,
  isRunning,
  optionsFor,
  relayForTest,
  run,
  sshdForTest,
  writeInHome,
} from './ssh.fixture.ts';

isolateUser();

const ACCEPT_NEW = 'StrictHostKeyChecking accept-new';

function block(
  alias: string,
  { port, identityFile }: Pick<Sshd, 'port' | 'identityFile'>,
  ...more: string[]
) {
  return [
    `Host ${alias}`,
    'HostName 127.0.0.1',
    `Port ${port}`,
    `IdentityFile ${identityFile}`,
    ...more,
  ].join('\n');
}

/** A netcat that notes its process id in `~/pid`. */
async function proxyCommand(): Promise<string> {
  const script = await writeInHome(
    'netcat.cjs',
    `require('fs').writeFileSync(__dirname + '/pid', String(process.pid));`,
    `process.stdin.pipe(require('net').connect(process.argv[3], process.argv[2])).pipe(process.stdout);`,
    'setInterval(() => {}, 1000);',
  );
  return `ProxyCommand "${process.execPath}" "${script}" %h %p`;
}

const proxyPid = async () => Number(await readFile(inHome('pid'), 'utf8'));

test('an alias from an included file is reached through a chain, with consent to each host in turn', async () => {
  const servers = await Promise.all([sshdForTest(), sshdForTest(), sshdForTest({ env: { WHO: 'box' } })]);
  const [outer, inner, box] = servers;
  await writeInHome('.ssh/conf.d/box', block('box', box, 'ProxyJump outer,inner'));
  await writeInHome('farm/ssh_config', 'Include conf.d/*', block('outer', outer), block('inner', inner));
  const options = { host: 'box', sshConfig: 'ssh_config' };
  for (const { fingerprint } of servers) {
    const unknown = (await failureOf(options)) as UnknownHostKey;
    expect(unknown.key.fingerprint).toBe(fingerprint);
    await unknown.trust();
  }
  expect(await run(options, 'echo $WHO')).toBe('box');
});

test.each(['closed', 'cut'])('a jump that is %s ends the output and leaves no timer', async (how) => {
  const [gate, box] = await Promise.all([sshdForTest(), sshdForTest()]);
  const relay = await relayForTest(gate.port);
  const config = [
    block('box', box, 'ProxyJump gate'),
    block('gate', { ...gate, port: relay.port }, ACCEPT_NEW),
  ];
  await writeInHome('.ssh/config', ...config);
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const channel = await connect({ host: 'box', hostKey: box.fingerprint });

  if (how === 'cut') relay.cut();
  else await channel.close();
  expect(await text(channel.output).catch(String)).toMatch(how === 'cut' ? /gate .* was lost/ : /^$/);
  await channel.close();
  await new Promise(setImmediate);
  expect(vi.getTimerCount()).toBe(0);
});

test('a jump host that cannot reach the worker is named', async () => {
  const gate = await sshdForTest();
  const box = block('box', { ...gate, port: await freePort() }, 'ProxyJump gate');
  await writeInHome('.ssh/config', box, block('gate', gate, ACCEPT_NEW));
  expect((await failureOf({ host: 'box' })).message).toMatch(/jump host gate .* cannot reach box .*refused/);
});

test('a ProxyCommand carries the connection, and ends with it', async () => {
  const sshd = await sshdForTest();
  await writeInHome('.ssh/config', await proxyCommand());
  const channel = await connect(optionsFor(sshd));
  channel.input.end('head -c 5000000 /dev/zero\n');
  expect((await text(channel.output)).length).toBe(5_000_000);
  const pid = await proxyPid();
  await channel.close();
  await expect.poll(() => isRunning(pid)).toBe(false);
});

test('a ProxyCommand that dies fails the output', async () => {
  const sshd = await sshdForTest();
  await writeInHome('.ssh/config', await proxyCommand());
  const channel = await connect(optionsFor(sshd));
  process.kill(await proxyPid());
  await expect(text(channel.output)).rejects.toThrow('The ProxyCommand for 127.0.0.1');
});

test('a ProxyCommand that fails is quoted, with its status', async () => {
  await writeInHome('.ssh/config', 'ProxyCommand echo no way to %h >&2; exit 3');
  expect((await failureOf({ host: 'box' })).message).toMatch(
    /for box ended with status 3.*said: no way to box$/,
  );
});

test('a ProxyCommand that hangs is quoted and ended, even if it ignores the request', async () => {
  const command = 'trap "" TERM; echo $$ >~/pid; echo log in first >&2; exec sleep 600';
  await writeInHome('.ssh/config', 'ConnectTimeout 2', `ProxyCommand ${command}`);
  expect((await failureOf({ host: 'box' })).message).toMatch(
    /did not answer within 2 s.*said: log in first$/,
  );
  expect(isRunning(await proxyPid())).toBe(false);
});
