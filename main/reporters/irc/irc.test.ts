import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Arrivals } from '../../../e2e/support/arrivals.ts';
import { startIrcd } from '../../../e2e/support/ircd.ts';
import { Rejection } from '../../sdk/reporter.ts';
import { filledWith, finished } from '../reports.fixture.ts';
import { irc } from './irc.ts';

const ircd = await startIrcd('let me in');
afterAll(() => ircd.stop());

const ACCESS = { host: '127.0.0.1', port: ircd.port, serverPassword: 'let me in', lineInterval: 0 };
let count = 0;

/** A bot with a nick and a channel of its own, in which a reader is the operator. */
async function setUp(options = {}, { before = undefined, builders = [] as string[] } = {}) {
  const [nick, channel] = [`bot${++count}`, `#room${count}`];
  const reader = await ircd.arrive(`reader${count}`);
  await reader.join(channel);
  await before?.(nick);
  const warnings = new Arrivals<string>();
  let state: unknown;
  const transport = irc.open({
    home: '.',
    options: irc.options.parse({ ...ACCESS, nick, channels: channel, ...options }),
    reveal: (text) => Promise.resolve(text),
    warn: (message) => warnings.add(message),
    recover: () => undefined,
    passes: () => true,
    state: { get: () => state, set: (value) => (state = value) },
    controls: {
      url: () => 'https://ci.example.org',
      builders: () => builders,
      standing: () => ({ obstacle: null, queued: 0, running: [], last: null }),
    },
  });
  onTestFinished(() => Promise.all([transport.close?.(), reader.quit()]));
  const send = (report = finished()) =>
    transport.send(
      { ...report, at: new Date().toISOString() },
      { signal: new AbortController().signal, settled: [], settle: () => undefined },
    );
  return { nick, channel, reader, warnings, send, transport };
}

test.each([
  ['line breaks and codes', '\x01DCC SEND x\x01\r\nJOIN #other\n\x0304red\x1b[31m\u202e\u2028\0 !op me '],
  ['wide characters', '😀größe'.repeat(200)],
])('a report full of %s arrives as a few whole lines of text', async (_name, text) => {
  const { nick, channel, reader, send } = await setUp();
  await send(filledWith(text));
  reader.send(`PRIVMSG ${channel} :${nick}: version`);
  await reader.sees(/:Headrace \d/);

  const [joining, ...said] = reader.lines.filter((line) => line.startsWith(`:${nick}!`)).slice(0, -1);
  expect(joining).toContain('JOIN');
  expect(said.join()).toContain('https://ci.example.org/builders/full/builds/12');
  expect(said.length).toBeLessThanOrEqual(8);
  for (const line of said) {
    expect(line).toMatch(
      /^\S+ PRIVMSG #room\d+ :(full #12|Failed tests:|Errors:|Changes:|…|The rest) [^\p{C}\u2028\ufffd]+$/u,
    );
    expect(line).not.toContain('[CUT]');
  }
});

test('the status of many builders is packed, and ends with a link', async () => {
  const builders = Array.from({ length: 500 }, (_, index) => `builder-${index}`);
  const { nick, reader, send } = await setUp({ notifyEvents: [] }, { builders });
  await send();
  expect(await reader.ask(nick, 'status')).toContain('builder-0: idle | builder-1: idle');
  for (let line = 2; line < 8; line++) await reader.hears();
  expect(await reader.hears()).toContain('The rest is at https://ci.example.org');
});

test('without allowForce nobody can force or stop', async () => {
  const { nick, reader, send } = await setUp({ notifyEvents: [] });
  await send();
  for (const verb of ['force', 'stop'])
    expect(await reader.ask(nick, `${verb} build full`)).toContain('"allowForce"');
  expect(await reader.ask(nick, 'help')).not.toContain('force');
});

test('a flood of commands gets a bounded answer, and reports still go out', async () => {
  const { nick, channel, reader, send } = await setUp({ lineInterval: 0.05 });
  await reader.sees(/ JOIN /);
  reader.send(Array(60).fill(`PRIVMSG ${nick} :version`).join('\r\n'));
  await reader.hears();
  await send();
  await reader.sees(new RegExp(`PRIVMSG ${channel} :full #12 failed`));
  expect(reader.lines.filter((line) => line.includes(':Headrace ')).length).toBeLessThan(60);
});

test('a nick that is taken is varied, and taken back when it is free', async () => {
  let ghost;
  const before = async (nick: string) => (ghost = await ircd.arrive(nick)).join(`#room${count}`);
  const { nick, reader, send } = await setUp({}, { before });
  expect(await send()).toContain(`as ${nick}_,`);
  await ghost.quit();
  expect((await reader.sees(/^:(\w+)!\S+ NICK :(\w+)/)).slice(1)).toEqual([`${nick}_`, nick]);
});

test('a channel that refuses it does not keep a report from the others, and is not tried for ever', async () => {
  const { reader, warnings, send } = await setUp({
    channels: [{ name: 'vault', key: 'wrong' }, `room${count + 1}`],
  });
  expect(await warnings.next()).toMatch(/^#vault cannot be joined: .*key/);
  await expect(send()).rejects.toThrow(Rejection);
  expect(await reader.hears()).toContain('full #12 failed');
});

test('after a kick it returns with its next report, and says when it is silenced', async () => {
  const { nick, channel, reader, warnings, send } = await setUp();
  await reader.sees(/ JOIN /);
  reader.send(`KICK ${channel} ${nick}`);
  expect(await warnings.next()).toContain(`kicked the bot from ${channel}`);
  await send();
  expect(await reader.hears()).toContain('full #12 failed');

  reader.send(`MODE ${channel} +m`);
  await reader.sees(/ MODE \S+ \+m/);
  await expect(send()).rejects.toThrow(`${channel} cannot be spoken in`);
});

test.each([
  ['irc.example.org', 'IDENTIFY held secret', 'You are now identified for \x02held\x02.'],
  ['stand-in.oftc.net', 'IDENTIFY secret held', 'You are successfully identified as \x02held\x02.'],
])('on %s a bot whose nick is taken says %s, and understands the answer', async (name, asked, answer) => {
  const network = await startIrcd('let me in', name);
  onTestFinished(() => network.stop());
  const [nickserv] = await Promise.all([network.arrive('NickServ'), network.arrive('held')]);
  const { warnings, send } = await setUp({ port: network.port, nick: 'held', password: 'secret' });
  expect(await nickserv.hears()).toBe(`NickServ ${asked}`);
  nickserv.send(`NOTICE held_ :${answer}`);
  await expect(send()).resolves.toContain('spoke in');
  expect(warnings.all).toEqual([]);
});

test('a missing NickServ or a wrong password gives a warning, and the bot carries on', async () => {
  const alone = await setUp({ password: 'secret' });
  expect(await alone.warnings.next()).toContain('There is no NickServ');

  const nickserv = await ircd.arrive('NickServ');
  onTestFinished(() => nickserv.quit());
  const { nick, warnings, send } = await setUp({ password: 'wrong one' });
  expect(await nickserv.hears()).toBe('NickServ IDENTIFY wrong one');
  nickserv.send(
    `NOTICE ${nick} :This nickname is registered. Please choose a different nickname, or identify.`,
  );
  nickserv.send(`NOTICE ${nick} :Invalid password for \x02${nick}\x02.`);
  expect(await warnings.next()).toContain(`NickServ said "Invalid password for ${nick}.`);
  await expect(send()).resolves.toContain('spoke in');
});

test.each([
  [{ port: ircd.tlsPort, tls: true }, /self-signed certificate.*"caFile"/],
  [{ port: ircd.tlsPort }, /hung up. Check "port" and "tls"/],
  [{ caFile: 'no-such.pem' }, /no-such\.pem/],
  [{ serverPassword: 'wrong' }, /password/i],
  [{ nick: 'longer_than_nine' }, /too long/i],
])('a connection that fails says why: %o', async (options, reason) => {
  const { warnings, send } = await setUp(options);
  expect(await warnings.next()).toMatch(reason);
  await expect(send()).rejects.toThrow(reason);
});

test('a password is not sent in the clear to another machine by oversight', () => {
  const errorFor = (options) =>
    irc.check?.(irc.options.parse({ host: 'irc.example.org', password: 'x', ...options }));
  expect(errorFor({ port: 6667 })?.message).toContain('unencrypted');
  for (const options of [{}, { port: 7000, tls: true }, { tls: false }, { port: 6667, host: 'localhost' }])
    expect(errorFor(options)).toBeUndefined();
});
