import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { actionsFarm, CHECKOUT } from '../../main/builds/job/uses/actions-farm.fixture.ts';
import { buildPath } from '../../main/client/client.ts';
import { sendFolder } from '../../main/runs/send-folder.ts';
import { sharedFarm } from '../support/farm-fixture.ts';
import { printed } from '../support/gate.ts';
import { killAll, processesUnder } from '../support/processes.ts';
import { startWindowsHost } from './windows-host.ts';

const BASE_DIR = "C:\\größe&it's";

const host = await startWindowsHost();
afterAll(() => host.stop());
// Node counts as a tool only with npm beside it.
writeFileSync(join(host.drive, 'Node JS', 'npm.cmd'), '');
const { identityFile, hostKey } = host;
const workers = {
  w: { type: 'ssh', host: `127.0.0.1:${host.port}`, identityFile, hostKey, baseDir: BASE_DIR },
};
const farm = await sharedFarm();
const hub = await actionsFarm(farm, { workers });
const config = JSON.parse(readFileSync(join(farm.home, 'farm.yaml'), 'utf8'));

const SCRIPTS = {
  'wait.js': 'console.log("started"); setInterval(() => {}, 1000)',
  'show.js': 'console.log(process.argv.slice(2).join("|"))',
  'test/a b.js': '',
  'test/ñ&c.js': '',
};
await hub.origin.commit(SCRIPTS);

async function define(name: string, { steps, ...options }: { steps: unknown[] } & Record<string, unknown>) {
  const builder = { workers: 'w', steps: [{ type: 'checkout' }, ...steps], ...options };
  await farm.reconfigure(JSON.stringify({ ...config, builders: { [name]: builder } }));
  return name;
}

const node = (script: string): string[] => ['node', '-e', script];
const onHost = (...path: string[]) => join(host.drive, BASE_DIR.slice(3), ...path);
const running = (argument: string) =>
  processesUnder(host.drive).filter(({ argv }) => argv.includes(argument));

test('a stop ends what cmd has started', async () => {
  const build = { builder: await define('stopped', { steps: [{ command: 'node wait.js' }] }), number: 1 };
  await farm.force(build.builder);
  await printed(farm, build, 'shell', 'started');
  expect(running('wait.js')).toHaveLength(1);
  await farm.client.post(`${buildPath(build)}/stop`);
  expect(await farm.buildWhen(build.builder, 1)).toMatchObject({ result: 'cancelled' });
  await expect.poll(() => running('wait.js')).toEqual([]);
});

test('after the agent is killed, the old build is ended before its retry begins', async () => {
  // Its port shows whether it is alive, and it writes nothing more, so that it does not die of its lost pipe.
  const script = `
    const fs = require('fs'), server = require('net').createServer();
    if (fs.existsSync('../port')) server.listen(+fs.readFileSync('../port'), '127.0.0.1', () => server.close());
    else server.listen(0, '127.0.0.1', () => {
      fs.writeFileSync('../port', String(server.address().port));
      console.log('started');
    });`;
  await hub.origin.commit({ 'hold.js': script });
  const build = { builder: await define('retried', { steps: [{ command: 'node hold.js' }] }), number: 1 };
  await farm.force(build.builder);
  await printed(farm, build, 'shell', 'started');
  expect(running('daemon')).toHaveLength(1);
  killAll(running('daemon'));
  expect(await farm.buildWhen(build.builder, 2)).toMatchObject({ result: 'success' });
});

test('a tool is found on PATH', async () => {
  const build = await farm.build(
    await define('tools', { tools: { node: 22 }, steps: [{ command: 'node --version' }] }),
  );
  expect(await farm.text(build, 'shell')).toMatch(/^v22\./);
});

test('a service listens on its port while the build runs, and is ended after it', async () => {
  // Under Wine, Node can listen on a port but cannot connect to one.
  const serve =
    "net.createServer().listen(%PORT%, '127.0.0.1', function () { fs.writeFileSync('port', '%PORT%') })";
  const services = { web: { command: `node -e "${serve}" serving`, ready: 'type port' } };
  const steps = [{ command: 'type ..\\.services\\web\\port' }];
  const build = await farm.build(await define('served', { services, steps }));
  expect(await farm.text(build, 'shell')).toBe(String(build.properties['web-port']));
  await expect.poll(() => running('serving')).toEqual([]);
});

test('a container is refused, with the reason', async () => {
  const build = await farm.build(await define('contained', { container: 'debian', steps: [] }));
  expect(build.steps[0].text).toContain('containers need a worker with Linux or macOS');
});

test('a cache brings back a read-only file with a long path, and a kept folder outlasts a checkout', async () => {
  const file = `out/${'deep/'.repeat(60)}ñ a.txt`;
  const make = `fs.mkdirSync(path.dirname('${file}'), { recursive: true });
    fs.writeFileSync('${file}', crypto.randomUUID(), { mode: 0o444 })`;
  const builder = await define('cached', {
    keep: ['kept'],
    steps: [
      { command: node(make), cache: { key: ['wait.js'], paths: ['out'] } },
      { command: node(`fs.mkdirSync('kept', { recursive: true }); fs.appendFileSync('kept/count', 'x')`) },
    ],
  });
  const made = () => readFileSync(onHost(builder, 'build', file), 'utf8');
  expect(await farm.build(builder)).toMatchObject({ result: 'success' });
  const first = made();
  expect(await farm.build(builder)).toMatchObject({ result: 'success' });
  expect(made()).toBe(first);
  expect(readFileSync(onHost(builder, 'build', 'kept', 'count'), 'utf8')).toBe('xx');
});

test('a split gives each file as one argument', async () => {
  const step = { split: { files: 'test/*.js' }, command: 'node show.js %(files)s' };
  const build = await farm.build(await define('split', { steps: [step] }));
  const words = (await farm.text(build, 'shell')).trim().split(/[|\n]/);
  expect(words.sort()).toEqual(['test/a b.js', 'test/ñ&c.js']);
});

test('a folder that is too deep for a program is named as the cause', async () => {
  const step = { command: ['node', '-v'], workdir: 'deep/'.repeat(60) };
  const build = await farm.build(await define('deep', { steps: [step] }));
  expect(build.steps[1].text).toContain('Give the worker a shorter baseDir');
});

async function runIn(name: string, files: Record<string, string>, command: string[]) {
  const folder = join(farm.folder, name);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  const tree = await sendFolder(farm.client, folder, farm.home);
  const { buildset } = await farm.client.post('/runs', { folder, tree, command });
  return farm.show((await farm.finished(buildset)).builds[0]);
}

test('a run gets its folder, and then only what has changed', async () => {
  await runIn('work', SCRIPTS, ['node', 'show.js']);
  const build = await runIn('work', { 'test/a b.js': 'console.log("new")' }, ['node', 'test/a b.js']);
  expect(build.steps[0].text).toBe('1 file sent');
  expect(await farm.text(build, 'command')).toBe('new\n');
});

test.each([
  ['case', { Makefile: '1', makefile: '2' }, 'cannot hold both Makefile and makefile'],
  ['character', { 'why?': '' }, '"why?" cannot be a file there'],
])('a run says which names Windows cannot have, for their %s', async (name, files, reason) => {
  expect((await runIn(name, files, ['node', '-v'])).steps[0].text).toContain(reason);
});

test("a workflow's job runs cmd and an action, passes values on, and leaves nothing running", async () => {
  await hub.publish('greet', {
    'action.yml': { inputs: { who: {} }, runs: { using: 'node20', main: 'main.js' } },
    'main.js': `
      const { spawn } = require('child_process'), { appendFileSync } = require('fs');
      console.log('> hello ' + process.env.INPUT_WHO);
      appendFileSync(process.env.GITHUB_PATH, process.env.GITHUB_WORKSPACE + '\\\\bin\\r\\n');
      appendFileSync(process.env.GITHUB_OUTPUT, 'word=passed\\r\\n');
      spawn('node', ['wait.js'], { detached: true, stdio: 'inherit' }).unref();`,
  });
  const cmd = (run: string) => ({ shell: 'cmd', run });
  const steps = [
    CHECKOUT,
    { id: 'greet', uses: 'acme/greet@v1', with: { who: '${{ runner.os }}' } },
    cmd('call own ${{ steps.greet.outputs.word }}'),
    {
      uses: 'actions/upload-artifact@v4',
      with: { name: 'tests', path: 'test\\*.js', 'if-no-files-found': 'error' },
    },
    cmd('exit /b 3'),
  ];
  const { job } = await hub.run(
    { job: { 'runs-on': 'windows-latest', steps } },
    { 'bin/own.cmd': '@echo ^> %1\r\n' },
  );
  expect(job.said, job.log).toEqual(['hello Windows', 'passed']);
  expect(job.build.steps.filter(({ result }) => result === 'failure')).toMatchObject([
    { text: 'exit code 3' },
  ]);
  await expect.poll(() => running('wait.js')).toEqual([]);
});
