import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bareHost, releaseOf, SMALL_NODE, startMirror } from '../runtime/mirror.fixture.ts';
import { NODE_VERSION } from '../runtime/release.ts';
import { definition, scratchFolder, shellDefinition, TestMaster } from '../workers.fixture.ts';

const PLATFORM = `linux-${process.arch}`;
const ARCHIVE = `node-v${NODE_VERSION}-${PLATFORM}.tar.gz`;
const ONE_TRY = { firstRetryMs: 600_000, longestRetryMs: 600_000 };

const smallMirror = async (platform = PLATFORM) => startMirror(await releaseOf(platform, SMALL_NODE));

function masterOf(host: ReturnType<typeof bareHost>, nodeMirror?: string, home?: string): TestMaster {
  return new TestMaster({ home, worker: shellDefinition(host.home, host.env), nodeMirror, timing: ONE_TRY });
}

async function failsAgain(master: TestMaster): Promise<string> {
  master.pool.reconnect('w');
  return (await master.reaches('offline')).error;
}

test.each([
  ['no Node', {}],
  ['an old Node', { node: 'echo v16.20.0' }],
  ['no gzip', { gzip: null }],
])('a host with %s gets one, which builds do not see', async (_, scripts) => {
  const [mirror, host] = [await smallMirror(), bareHost(scripts)];
  const job = await masterOf(host, mirror.url).run('printf %s "$PATH"');
  expect(job.text()).toBe(host.env.PATH);
  expect(mirror.downloads).toEqual([ARCHIVE]);
});

test('a Mac gets the build for macOS', async () => {
  const mirror = await smallMirror('darwin-arm64');
  const host = bareHost({ uname: '[ $1 = -s ] && echo Darwin || echo arm64', sw_vers: 'echo 14.5' });
  await masterOf(host, mirror.url).reaches('online');
  expect(mirror.downloads).toEqual([`node-v${NODE_VERSION}-darwin-arm64.tar.gz`]);
});

test("BusyBox's shell and tools take a Node, and run and stop a command", async () => {
  const tools = 'cat chmod gzip head mkdir mv rm sleep uname wc'.split(' ');
  const { home, env } = bareHost(
    Object.fromEntries(tools.map((tool) => [tool, `exec /bin/busybox ${tool} "$@"`])),
  );
  const command = ['env', `HOME=${home}`, `PATH=${env.PATH}`, 'SHELL=/bin/false', '/bin/busybox', 'sh'];
  const worker = definition({ type: 'command', options: { command } });
  const job = await new TestMaster({ worker, nodeMirror: (await smallMirror()).url }).start(
    'echo ok; sleep 600',
  );
  await job.prints('ok');
  job.stop();
  expect(await job.ended).toMatchObject({ kind: 'stopped' });
});

test('hosts share one download, show its progress, and need no mirror after it', async () => {
  const mirror = await smallMirror();
  const [one, two] = [bareHost(), bareHost()];
  const shown = new Set();
  const master = new TestMaster({
    worker: shellDefinition(one.home, one.env),
    nodeMirror: mirror.url,
    onChange: (_status, { progress }) => shown.add(progress?.what),
  });
  const other = masterOf(two, mirror.url, master.home);
  await Promise.all([master.reaches('online'), other.reaches('online')]);
  expect(mirror.downloads).toEqual([ARCHIVE]);
  expect(shown).toContain(`Sending Node ${NODE_VERSION}`);

  await masterOf(bareHost(), 'off', master.home).reaches('online');
  await other.pool.close();
  await masterOf(two, 'off').reaches('online');
});

test('a file without its published checksum is neither kept nor sent, nor fetched again at once', async () => {
  const mirror = await smallMirror();
  Object.assign(mirror.files, await releaseOf(PLATFORM, '#!/bin/sh\necho other'));
  const master = masterOf(bareHost(), mirror.url);
  expect((await master.reaches('offline')).error).toContain('does not have its published checksum');
  expect(await failsAgain(master)).toContain('does not have its published checksum');
  expect(mirror.downloads).toEqual([ARCHIVE]);
  expect(fs.readdirSync(join(master.home, 'node-runtimes'))).toEqual([]);
});

test.each([
  ['SHASUMS256.txt', undefined, 'SHASUMS256.txt: it answered 404'],
  ['SHASUMS256.txt', Buffer.from('<html>'), `does not list ${ARCHIVE}`],
  ['SHASUMS256.txt', Buffer.alloc(2 ** 21), 'it is larger than 1 MiB'],
  [ARCHIVE, undefined, `${ARCHIVE}: it answered 404`],
])('a mirror with a bad %s is explained (%#)', async (name, content, expected) => {
  const mirror = await smallMirror();
  mirror.files[name] = content;
  const { error } = await masterOf(bareHost(), mirror.url).reaches('offline');
  expect(error).toContain(expected);
  expect(error).toContain('Set nodeMirror in farm.yaml, or install Node 18 or newer');
});

test('an archive that lacks the program, or is none, is explained', async () => {
  const [foreign] = Object.values(await releaseOf('other', SMALL_NODE));
  for (const bytes of [foreign, Buffer.from('text')]) {
    const mirror = await startMirror({ [ARCHIVE]: bytes });
    expect((await masterOf(bareHost(), mirror.url).reaches('offline')).error).toContain('one: the archive');
  }
});

test.each([
  [{ getconf: 'exit 1', ldd: 'echo "musl libc (x86_64)" >&2; exit 1' }, 'Linux with musl', 'apk add nodejs'],
  [{ getconf: '[ $1 = LONG_BIT ] && echo 64 || echo glibc 2.17' }, 'glibc 2.17', 'install Node 18'],
  [{ uname: 'echo OpenBSD', node: 'echo v16.20.0' }, 'only Node v16.20.0', 'pkg_add node'],
])('where no build fits, the error says what to install (%#)', async (scripts, cause, remedy) => {
  const mirror = await smallMirror();
  const { error } = await masterOf(bareHost(scripts), mirror.url).reaches('offline');
  expect(error).toContain(cause);
  expect(error).toContain(remedy);
  expect(mirror.downloads).toEqual([]);
});

test('with the mirror off, the error says so', async () => {
  expect((await masterOf(bareHost()).reaches('offline')).error).toContain('nodeMirror is off');
});

test("a Node that does not run there is reported with the system's reason", async () => {
  const mirror = await startMirror(await releaseOf(PLATFORM, '#!/bin/sh\necho no libatomic >&2; exit 127'));
  const master = masterOf(bareHost(), mirror.url);
  expect((await master.reaches('offline')).error).toMatch(/does not run .*no libatomic/);
  // To send it again, the master would have to download it again.
  fs.rmSync(join(master.home, 'node-runtimes'), { recursive: true });
  expect(await failsAgain(master)).toMatch(/does not run .*no libatomic/);
  expect(mirror.downloads).toEqual([ARCHIVE]);
});

test.each([
  ['emptied', (file: string) => fs.writeFileSync(file, '')],
  ['zeroed', (file: string) => fs.writeFileSync(file, Buffer.alloc(100))],
  ['made folders', (file: string) => (fs.rmSync(file), fs.mkdirSync(file))],
])('a Node and an agent that were %s on the host are sent again', async (_, damage) => {
  const [mirror, host] = [await smallMirror(), bareHost()];
  const first = masterOf(host, mirror.url);
  await first.reaches('online');
  await first.pool.close();
  const state = join(host.home, 'headrace/w/.headrace');
  damage(
    join(
      state,
      fs.readdirSync(state).find((name) => name.startsWith('node-')),
    ),
  );
  damage(join(state, 'farm-w/agent.cjs'));
  expect((await masterOf(host, 'off', first.home).run('echo ok')).text()).toBe('ok\n');
});

test.each([{}, { gzip: null }])('a damaged cache is replaced (%j)', async (scripts) => {
  const [mirror, home] = [await smallMirror(), scratchFolder()];
  fs.mkdirSync(join(home, 'node-runtimes'));
  fs.writeFileSync(join(home, 'node-runtimes', `node-v${NODE_VERSION}-${PLATFORM}.gz`), 'rubbish');
  const host = bareHost(scripts);
  await new TestMaster({
    home,
    worker: shellDefinition(host.home, host.env),
    nodeMirror: mirror.url,
  }).reaches('online');
  expect(mirror.downloads).toEqual([ARCHIVE]);
});

test('a host that cannot store it says so, and is left with no part of it', async () => {
  const host = bareHost({ head: '[ $1 = -c ] && exit 1' });
  expect((await masterOf(host, (await smallMirror()).url).reaches('offline')).error).toContain(
    'could not be stored',
  );
  expect(fs.readdirSync(join(host.home, 'headrace/w/.headrace'), { recursive: true })).toEqual(['farm-w']);
});
