import { randomBytes } from 'node:crypto';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { buildPath } from '../../main/client/client.ts';
import { NODE_VERSION } from '../../main/workers/runtime/release.ts';
import { sharedFarm } from '../support/farm-fixture.ts';
import { printed } from '../support/gate.ts';
import { TestRepository } from '../support/git-repository.ts';
import { startRelay } from '../support/tcp-relay.ts';
import { nodeExe, startWindowsHost } from './windows-host.ts';

const PRINT_ARGUMENTS = 'console.log(JSON.stringify(process.argv.slice(2)))';
const BASE_DIR = "C:\\größe & it's 100%";

const host = await startWindowsHost();
const relay = await startRelay(host.port);
afterAll(() => Promise.all([relay.stop(), host.stop()]));
const farm = await sharedFarm();
const origin = await TestRepository.create(join(farm.home, 'origin'));
await origin.commit({
  'show.js': PRINT_ARGUMENTS,
  'show.cmd': '@node show.js %*\r\n',
  'fail.bat': '@echo off\r\nif 1==1 (\r\n  exit /b 7\r\n)\r\n',
  'sub/ñ a.txt': 'shipped',
});

const { identityFile, hostKey } = host;
const worker = { type: 'ssh', host: `127.0.0.1:${relay.port}`, identityFile, hostKey, baseDir: BASE_DIR };
await farm.start('');

let builders = 0;
async function define(steps: object[], workers: object = {}): Promise<string> {
  const name = `b${++builders}`;
  await farm.reconfigure(
    JSON.stringify({
      workers: { w: worker, ...workers },
      repositories: { origin: { type: 'git', url: 'origin', pollInterval: 0 } },
      builders: { [name]: { workers: 'w', steps: [{ type: 'checkout' }, ...steps] } },
    }),
  );
  return name;
}

async function run(command: string | string[], properties = {}) {
  const build = await farm.build(await define([{ command }]), { properties });
  return { text: build.steps[1].text, output: (await farm.text(build, 'shell')).trim() };
}

const onHost = (...path: string[]) => join(host.drive, BASE_DIR.slice(3), ...path);
const settled = (name: string) =>
  farm.until(async () => {
    const view = await farm.client.get(`/workers/${name}`);
    return view.state !== 'connecting' && view;
  });

test('it comes online through cmd, in a folder whose name cmd could not be told', async () => {
  await define([]);
  expect(await settled('w')).toMatchObject({ error: null, host: { os: 'win32', baseDir: BASE_DIR } });
});

test('it gets the tree with no git, and files travel unchanged', async () => {
  const blob = randomBytes(500_000);
  await farm.write('blob', blob);
  const build = await farm.build(
    await define([
      { type: 'download', src: 'blob' },
      { type: 'upload', src: ['blob', 'sub/*.txt'] },
    ]),
  );
  expect(build.result).toBe('success');
  expect((await farm.bytes(`${buildPath(build)}/artifacts/blob`)).equals(blob)).toBe(true);
  expect(String(await farm.bytes(`${buildPath(build)}/artifacts/sub/%C3%B1%20a.txt`))).toBe('shipped');
});

test("a program's arguments arrive as they are", async () => {
  const args = ['a b', '"q"', 'x&y|z', '%PATH%', 'end\\', 'ñ', ''];
  expect(JSON.parse((await run(['node', 'show.js', ...args])).output)).toEqual(args);
});

test('a batch file is found without its extension, and its arguments stay data', async () => {
  const args = ['plain', 'a b', 'x&echo y', 'a=b'];
  expect(JSON.parse((await run(['show', ...args])).output)).toEqual(args);
});

test('a value in a string stays data', async () => {
  const { output } = await run('node show.js %(value)s "%(value)s"', { value: 'a & echo b' });
  expect(JSON.parse(output)).toEqual(['a & echo b', 'a & echo b']);
});

test.each([[['fail']], ['fail.bat'], ['echo one\nnode -e "process.exit(7)"\n'], ['exit 7']])(
  'the exit code of %j is the step’s',
  async (command) => expect((await run(command)).text).toBe('exit code 7'),
);

test('every line of a string runs', async () => {
  expect((await run('set A=1\necho %A%\necho two\n')).output).toBe('1\r\ntwo');
});

test('a missing program is named', async () => {
  expect((await run(['no-such-tool'])).text).toContain('"no-such-tool" was not found');
});

test("a step does not get sshd's descriptors, on which ssh.exe would hang", async () => {
  const { output } = await run('set');
  expect(output).toContain('SSH_CONNECTION=');
  expect(output).not.toContain('POSIX_FD_STATE');
});

test('a build outlives a cut connection, and can then be stopped', async () => {
  const script =
    'console.log("started"); setInterval(() => fs.existsSync("go") && console.log("alive"), 100)';
  const build = { builder: await define([{ command: ['node', '-e', script] }]), number: 1 };
  await farm.force(build.builder);
  await printed(farm, build, 'shell', 'started');
  relay.refuse();
  await farm.until(async () => (await farm.client.get('/workers/w')).state === 'offline');
  writeFileSync(onHost(build.builder, 'build', 'go'), '');
  relay.restore();
  await printed(farm, build, 'shell', 'alive');
  expect(host.hasEndedASession()).toBe(false);
  await farm.client.post(`${buildPath(build)}/stop`);
  expect(await farm.buildWhen(build.builder, 1)).toMatchObject({ result: 'cancelled' });
});

test('with no Node on PATH, it asks for the Windows build, and uses one that was sent before', async () => {
  Object.assign(host.variables, { PATH: 'C:\\windows\\system32', LOCALAPPDATA: 'C:\\Local Data' });
  await define([], { bare: { ...worker, baseDir: '~/bare' } });
  expect((await settled('bare')).error).toContain(
    'has no Node, and the master cannot get one: nodeMirror is off',
  );

  mkdirSync(join(host.drive, 'Local Data', 'headrace'), { recursive: true });
  copyFileSync(nodeExe, join(host.drive, 'Local Data', 'headrace', `node-${NODE_VERSION}.exe`));
  await expect.poll(async () => (await farm.client.get('/workers/bare')).state).toBe('online');
});
