import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { version } from '../../../main/files/installation.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { startIrcd } from '../../support/ircd.ts';
import { startRelay } from '../../support/tcp-relay.ts';

const ircd = await startIrcd();
const relay = await startRelay(ircd.tlsPort);
afterAll(() => Promise.all([relay.stop(), ircd.stop()]));
const [reader, nickserv] = await Promise.all([ircd.arrive('reader'), ircd.arrive('NickServ')]);
await reader.join('#builds');

const farm = await sharedFarm();
const [watched, restarted] = [gate(farm, 'watched'), gate(farm, 'restarted')];
const origin = await TestRepository.create(join(farm.home, 'origin'));
await origin.commit({ 'check.sh': 'true' });
Object.assign(farm.env, { NICK_PASSWORD: 'open-wide-now', CHANNEL_KEY: 'sesame' });

const config = (mode = 'all') => `
project: { name: Widget, url: https://example.org/widget }
secrets: { nick: { env: NICK_PASSWORD }, key: { env: CHANNEL_KEY } }
repositories: { origin: { type: git, url: origin } }
workers: { here: { type: local } }
builders:
  full: { workers: here, steps: [{ type: checkout }, { name: check, command: sh check.sh }] }
  full docs: { workers: here, steps: [{ name: render, command: '${watched.wait}' }] }
  long: { workers: here, steps: [{ command: '${restarted.wait}' }] }
  endless: { workers: here, steps: [{ command: sleep 600 }] }
  hidden: { workers: here, steps: [{ command: 'true' }] }
schedulers: { commits: { type: change, treeStableTimer: 0, builders: [full] } }
reporters:
  bot:
    type: irc
    host: 127.0.0.1
    port: ${relay.port}
    caFile: ${ircd.caFile}
    nick: bot
    password: '%(secret:nick)s'
    channels: [builds, { name: '#vault', key: '%(secret:key)s' }]
    notifyEvents: [successToFailure, failureToSuccess]
    allowForce: true
    operators: ['reader!*@127.0.0.*']
    lineInterval: 0
    builders: [full, full docs, long, endless]
    mode: ${mode}
`;
await farm.start(config());
await farm.client.post('/repositories/origin/poll');

const ask = (text: string) => reader.ask('#builds', `bot: ${text}`);
const link = (builder: string, number: number) =>
  `${farm.url}/builders/${encodeURIComponent(builder)}/builds/${number}`;
const reporter = async () => (await farm.list('/reporters'))[0];
const running = (builder: string, number: number) =>
  farm.buildWhen(builder, number, ({ steps }) => steps[0].state === 'running');

async function admit() {
  expect(await nickserv.hears()).toBe('NickServ IDENTIFY open-wide-now');
  nickserv.send('NOTICE bot :You are now identified for \x02bot\x02.');
  await reader.sees(/^:bot!\S+ JOIN :#builds/);
}

async function commit(script: string, message: string) {
  await origin.commit({ 'check.sh': script }, { message });
  await farm.client.post('/repositories/origin/poll');
}

test('over TLS it identifies with NickServ, joins its channels, and sends a test to each', async () => {
  await admit();
  const member = await ircd.arrive('member');
  await member.join('#vault', 'sesame');
  expect((await farm.cli('reporter', 'test', 'bot')).stdout).toContain(
    'as bot, and spoke in #builds, #vault.',
  );
  expect(await reader.hears()).toMatch(/^#builds A test from Headrace: /);
  expect(await member.hears()).toMatch(/^#vault A test from Headrace: /);
  await member.quit();
});

test('it answers in kind, and only when it is addressed', async () => {
  await farm.until(async () => (await farm.client.get('/workers/here')).state === 'online');
  for (const line of [
    'PRIVMSG #builds :status',
    'PRIVMSG #builds :bottle: status',
    'NOTICE bot :status',
    'PRIVMSG bot :\x01VERSION\x01',
  ])
    reader.send(line);
  expect(await ask('version')).toBe(`#builds Headrace ${version}`);
  expect(await reader.ask('bot', 'list builders')).toBe('reader Builders: full, full docs, long, endless');
  expect(await reader.ask('#builds', '\x02BOT\x02, Status full docs')).toBe('#builds full docs: idle');
  expect(await ask('last full')).toBe('#builds full has finished no build yet.');
  expect(await ask('source')).toContain(`${farm.url} and its home page is https://example.org/widget`);
  expect(await ask('help commands')).toContain(
    'list, status, last, watch, force, stop, join, leave, notify, help',
  );
  expect(await ask('help force')).toMatch(/^#builds force build BUILDER \[REASON\] - /);
  expect(await ask('stauts')).toBe('#builds There is no command "stauts". Did you mean "status"?');
  expect(await ask('force build hidden')).toMatch(/^#builds There is no builder "hidden"\./);
  expect(await ask('force full')).toBe('#builds Say "force build BUILDER [REASON]".');
});

test('a forced build records who asked and why, and its result is announced', async () => {
  expect(await ask('force build full just to see')).toBe('#builds Queued full. I will announce the result.');
  expect(await reader.hears()).toBe(`#builds full #1 passed on main - ${link('full', 1)}`);
  expect((await farm.show({ builder: 'full', number: 1 })).properties).toMatchObject({
    owner: 'reader (IRC)',
    reason: 'forced on IRC by reader!~reader@127.0.0.1: just to see',
  });
  expect(await ask('last full')).toMatch(/^#builds full #1 on main: success, \d+s ago - http/);
});

test("a change of result is announced, and a commit's message stays text", async () => {
  await commit('exit 1', '\x01ACTION \x02bold\x1b[31m\rQUIT :gone\r\nPART #builds');
  expect(await reader.hears()).toBe(
    `#builds full #2 failed on main: check: exit code 1 - ${link('full', 2)}`,
  );
  expect(await reader.hears()).toMatch(/^#builds Changes: ACTION +bold\P{Cc}*QUIT :gone\P{Cc}*$/u);
  await commit('exit 2', 'Still broken');
  await farm.buildWhen('full', 3);
  await commit('true', 'Mend it');
  expect(await reader.hears()).toMatch(/^#builds full #4 passed again on main/);
});

test('notify chooses the events of a channel, or of one person', async () => {
  expect(await ask('notify off')).toBe('#builds Events announced here: none.');
  expect(await ask('notify on strated')).toContain('Did you mean "started"?');
  expect(await ask('notify on started')).toBe('#builds Events announced here: started.');
  expect(await reader.ask('bot', 'notify on success failed')).toBe(
    'reader Events announced here: success, failed.',
  );
  await farm.build('hidden');
  await farm.build('full');
  expect(await reader.hears()).toMatch(/^#builds full #5 started/);
  expect(await reader.hears()).toMatch(/^reader full #5 passed/);
  expect(await reader.ask('bot', 'notify off success failure')).toBe('reader Events announced here: none.');
  expect(await ask('notify list')).toBe('#builds Events announced here: started.');
});

test('a watched build is announced even where the mode would leave it out', async () => {
  await farm.reconfigure(config('failing'));
  expect(await ask('watch full docs')).toBe('#builds full docs is not building.');
  await farm.force('full docs');
  await running('full docs', 1);
  expect(await ask('status all')).toMatch(/^#builds full: idle; last build #5: success/);
  expect(await reader.hears()).toMatch(/^#builds full docs: building #1 \(render, \d+s so far\)$/);
  expect([await reader.hears(), await reader.hears()]).toEqual([
    '#builds long: idle',
    '#builds endless: idle',
  ]);
  expect(await reader.ask('bot', 'watch full docs')).toMatch(/^reader Watching full docs #1 /);
  await watched.open();
  expect(await reader.hears()).toBe(`reader full docs #1 passed - ${link('full docs', 1)}`);
});

test('only an operator can stop a build, and the build says who did', async () => {
  await farm.force('endless');
  await running('endless', 1);
  const visitor = await ircd.arrive('visitor');
  for (const order of ['stop build endless', 'force build full', 'join #mine', 'leave #builds'])
    expect(await visitor.ask('bot', order)).toContain('That is for my operators');
  await visitor.quit();

  expect(await ask('stop build endless it hangs')).toBe('#builds Stopping endless #1.');
  expect(await farm.buildWhen('endless', 1)).toMatchObject({
    result: 'cancelled',
    text: 'stopped on IRC by reader!~reader@127.0.0.1: it hangs',
    stoppedBy: 'reader (IRC)',
  });
  const entries = (await farm.list('/audit')).filter(({ who }) => who === 'reader (IRC)');
  expect(entries).toMatchObject([
    { action: 'Stop a build', subject: 'endless 1', address: 'reader!~reader@127.0.0.1' },
    { action: 'Force a builder', subject: 'full' },
  ]);
});

test('what it was told outlasts a restart of the master', async () => {
  await reader.join('#more');
  reader.send('MODE #more +k latch');
  expect(await ask('join #more')).toMatch(/^#builds #more cannot be joined: .*key/);
  expect(await ask('join #more latch')).toBe('#builds Joined #more.');
  expect(await ask('leave #vault')).toBe('#builds Left #vault.');
  await ask('force build long');
  await running('long', 1);

  await farm.stop();
  await reader.sees(/^:bot!\S+ QUIT /);
  await farm.start();
  await admit();
  await reader.sees(/^:bot!\S+ JOIN :#more/);
  await restarted.open();
  expect(await reader.hears()).toMatch(/^#builds long #1 passed/);
  expect(await ask('leave #vault')).toBe('#builds I am not in #vault.');
  expect(await ask('notify on finished')).toBe('#builds Events announced here: started, finished.');
});

test('it comes back after a lost connection, and announces what it missed', async () => {
  relay.refuse();
  await farm.until(async () => (await reporter()).state === 'failing');
  await commit('exit 1', 'Break it in the dark');
  await farm.buildWhen('full', 6);
  expect(await reporter()).toMatchObject({
    pending: 1,
    error: expect.stringContaining(`127.0.0.1:${relay.port}`),
  });

  relay.restore();
  await admit();
  expect(await reader.hears()).toMatch(/^#builds full #6 failed on main/);
  await farm.until(async () => (await reporter()).pending === 0);
  expect((await reporter()).state).toBe('working');
});
