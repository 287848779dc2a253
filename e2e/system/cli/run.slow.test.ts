import { once } from 'node:events';
import { mkdir, readdir, readFile, stat, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { untilOnline } from '../../support/farm-state.ts';
import { ROOT } from '../../support/farm.ts';
import { gate } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { inTerminal } from '../../support/terminal.ts';

const CLI = [process.execPath, join(ROOT, 'dist/headrace.cjs'), 'run'];

const farm = await sharedFarm();
await farm.start('workers: { here: { type: local } }');
// A run that has to wait long says so on stderr.
await untilOnline(farm);
const work = await TestRepository.create(join(farm.folder, 'work'));
await work.commit({ 'src/a.txt': 'one\n', '.gitignore': 'out\n' });

function run(args: string[], { cwd = work.folder, encoding = 'utf8' } = {}) {
  const options = { cwd, encoding, env: farm.env, extendEnv: false, reject: false, stripFinalNewline: false };
  return execa(CLI[0], [...CLI.slice(1), ...args], options);
}

const latest = async () => farm.finished((await farm.client.get('/try')).runs[0].id);

test('the two streams are exact and apart, and the exit status is that of the command', async () => {
  const bytes = Buffer.from(Array.from({ length: 3_000_000 }, (_, index) => (index * 7) % 256));
  await writeFile(join(work.folder, 'src/noise'), bytes);
  const script = String.raw`cat noise; printf '\377\r\n%s' "$1" >&2; exit 42`;
  const { stdout, stderr, exitCode } = await run(['--', 'sh', '-c', script, 'sh', '$HOME *'], {
    cwd: join(work.folder, 'src'),
    encoding: 'buffer',
  });
  expect(bytes.equals(stdout)).toBe(true);
  expect([Buffer.from(stderr).toString('latin1'), exitCode]).toEqual(['\xff\r\n$HOME *', 42]);
});

test('a program that is missing, or is killed, gives the status that a shell would', async () => {
  const missing = await run(['--', 'no-such-program', 'x']);
  expect(missing).toMatchObject({ exitCode: 127, stderr: expect.stringContaining('no-such-program') });
  expect((await run(['--', 'sh', '-c', 'kill -KILL $$'])).exitCode).toBe(137);
});

test('--get brings files back after a failure too, and names a glob that matches nothing', async () => {
  const gets = ['out/*.log', 'none*', 'out'].flatMap((glob) => ['--get', glob]);
  const line = 'mkdir -p out; echo log >out/a.log; touch out/tool; chmod +x out/tool; exit 2';
  expect(await run([...gets, '--', line])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^Nothing matches "none\*"[^\n]*\n$/),
  });
  expect(await readFile(join(work.folder, 'out/a.log'), 'utf8')).toBe('log\n');
  expect((await stat(join(work.folder, 'out/tool'))).mode & 0o100).toBe(0o100);
});

test('--get writes neither outside the folder, through a link, nor in .git', async () => {
  const [cwd, outside] = ['linked', 'outside'].map((name) => join(farm.folder, name));
  await Promise.all([mkdir(cwd), mkdir(outside)]);
  await writeFile(join(outside, 'file'), 'mine');
  await symlink(outside, join(cwd, 'away'));
  await symlink(join(outside, 'file'), join(cwd, 'file'));
  const line =
    'rm away file; mkdir -p away/deep .git; for f in away/deep/new file .git/config; do echo theirs >$f; done';

  const { exitCode, stderr } = await run(['--get', 'away', '--get', 'file', '--get', '.git', '--', line], {
    cwd,
  });
  expect(exitCode).toBe(125);
  expect(stderr).toContain('Cannot save away/deep/new: a link leads from there out of');
  expect(stderr).toContain('Cannot save .git/config');
  expect([await readdir(outside), await readdir(cwd)]).toEqual([['file'], ['away', 'file']]);
  expect(await readFile(join(outside, 'file'), 'utf8')).toBe('mine');
  expect(await readFile(join(cwd, 'file'), 'utf8')).toBe('theirs\n');
  expect(await run(['--get', '../x', '--', 'true'], { cwd })).toMatchObject({ exitCode: 2 });
});

test('at a terminal the command has one of the same size, and Ctrl-C stops it', async () => {
  const line = 'test -t 1 && stty size <&1; sleep 600';
  const argv = ['env', '-C', work.folder, '-u', 'NO_COLOR', 'TERM=xterm', ...CLI, '--', line];
  const terminal = inTerminal(argv, farm.env);
  await terminal.shows('30 100');
  terminal.type('\x03');
  expect(await terminal.status()).toBe(130);
  expect((await latest()).result).toBe('cancelled');
});

test('with stderr in a file, the streams stay apart and colour is asked for', async () => {
  const errors = join(farm.folder, 'errors');
  const command = [...CLI, '--', 'echo "colour=$FORCE_COLOR"; echo oops >&2'];
  const argv = [
    'env',
    '-C',
    work.folder,
    '-u',
    'NO_COLOR',
    'TERM=xterm',
    'sh',
    '-c',
    `"$@" 2>${errors}`,
    'sh',
  ];
  const terminal = inTerminal([...argv, ...command], farm.env);
  await terminal.shows('colour=1');
  await terminal.status();
  expect(await readFile(errors, 'utf8')).toContain('oops\n');
});

test('a run that waits in the queue is cancelled by a signal', async () => {
  const before = (await latest()).id;
  await farm.cli('pause');
  const waiting = run(['--', 'true']);
  await farm.until(async () => (await farm.client.get('/try')).runs[0].id > before);
  waiting.kill('SIGTERM');
  expect((await waiting).exitCode).toBe(143);
  expect(await latest()).toMatchObject({ result: 'cancelled', builds: [] });
  await farm.cli('resume');
});

test('a run outlasts a restart of the master, with no byte lost or doubled', async () => {
  const restarted = gate(farm, 'restarted');
  const running = run(['--', `echo before; ${restarted.wait}; echo after`]);
  await once(running.stdout, 'data');
  await farm.stop('SIGKILL');
  await restarted.open();
  await farm.start();
  expect(await running).toMatchObject({ exitCode: 0, stdout: 'before\nafter\n' });
});
