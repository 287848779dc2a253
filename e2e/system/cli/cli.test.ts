import { once } from 'node:events';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../support/farm.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { freePort } from '../../support/free-port.ts';
import { gate, printed } from '../../support/gate.ts';

const farm = await sharedFarm();
const [follow, restart] = [gate(farm, 'follow'), gate(farm, 'restart')];
await farm.start(`
project: { name: Widget }
workers: { here: { type: local, baseDir: ${farm.folder}/work } }
locks: { only: {} }
builders:
  green: { workers: here, steps: [{ command: "echo one; echo %(word:-two)s" }] }
  red: { workers: here, steps: [{ type: compile, command: echo the cause; exit 3 }, { command: "true" }] }
  followed:
    workers: here
    steps: [{ command: "echo early; ${follow.wait}" }, ${Array(12).fill('{ command: printf . }')}]
  restarted: { workers: here, steps: [{ command: "${restart.wait}" }] }
  endless: { workers: here, locks: [only], steps: [{ command: echo started; sleep 600 }] }
  tidy: { workers: here, steps: [{ name: work, command: echo started; sleep 600 }, { name: clean, command: echo started; sleep 600, alwaysRun: true }] }
schedulers: { s: { type: change, branches: [release], builders: [green] } }
`);
await farm.build('green');
await farm.client.post('/changes', { who: 'hook', branch: 'main', comments: 'A \u001b[2Jclear\nbody' });

const containing = (text: string) => expect.stringContaining(text);

describe('force', () => {
  test('passes on its options, and with --wait exits with 0 after a green build', async () => {
    const options = ['--property', 'word=a=b', '--reason', 'why', '--wait', '--json'];
    const { exitCode, stdout, stderr } = await farm.cli('force', 'green', ...options);
    expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: containing('✓ success shell') });
    const set = JSON.parse(stdout);
    expect(set).toMatchObject({ result: 'success', reason: 'why' });
    expect(await farm.text(set.builds[0], 'shell')).toBe('one\na=b\n');
  });

  test('--wait shows the end of a failed step, and exits with 1', async () => {
    const { exitCode, stdout } = await farm.cli('force', 'red', '--wait');
    expect(stdout).toMatch(
      /✗ failure compile .*exit code 3\n.*skipped shell[^]*Why red #1 failed\n.*\n {4}\| the cause\n/,
    );
    expect(exitCode).toBe(1);
  });

  test('--wait outlasts a killed master', async () => {
    const waiting = farm.cli('force', 'restarted', '--wait');
    await once(waiting.stdout, 'data');
    await farm.stop('SIGKILL');
    await farm.start();
    await restart.open();
    expect(await waiting).toMatchObject({ exitCode: 0, stdout: containing('Cannot reach the master') });
  });
});

test.each([
  ['red', 1],
  ['green', 0],
])('--wait for a %s build exits with %i, though nobody reads its output', async (builder, exitCode) => {
  const waiting = farm.cli('force', builder, '--wait');
  waiting.stdout.destroy();
  expect(await waiting).toMatchObject({ exitCode, stderr: '' });
});

test.each(['builds --json', 'log green'])('%s fails if its output cannot be written', async (call) => {
  const script = `"$0" "$1" ${call} >/dev/full`;
  const argv = ['-c', script, process.execPath, join(ROOT, 'dist/headrace.cjs')];
  expect(await execa('sh', argv, { env: farm.env, extendEnv: false, reject: false })).toMatchObject({
    exitCode: 1,
    stderr: containing('The output cannot be written: ENOSPC'),
  });
});

test('a token may have a line end, an empty one counts as none, and a garbled one is refused', async () => {
  for (const token of [`${farm.token}\r`, ''])
    expect(await farm.cli('whoami', '--token', token)).toMatchObject({ exitCode: 0 });
  expect(await farm.cli('whoami', '--token', 'hrt_…')).toMatchObject({
    exitCode: 2,
    stderr: containing('no token has'),
  });
});

test('log --follow prints output as it comes, through every step, and nothing else on stdout', async () => {
  await farm.force('followed');
  await farm.buildWhen('followed', 1, () => true);
  const log = farm.cli('log', 'followed', '--follow');
  await once(log.stdout, 'data');
  await follow.open();
  const { exitCode, stdout, stderr } = await log;
  expect([exitCode, stdout]).toEqual([0, `early\n${'.'.repeat(12)}`]);
  expect(stderr.split('\n').filter((line) => !line.startsWith('── '))).toEqual([]);
});

test('log takes a step with no number before it, and prints that of the newest build', async () => {
  await farm.build('green', { properties: { word: 'newest' } });
  expect(await farm.cli('log', 'green', 'shell')).toMatchObject({ exitCode: 0, stdout: 'one\nnewest' });
});

test('queue and locks tell who waits for whom, and cancel ends both', async () => {
  await farm.force('endless');
  await printed(farm, { builder: 'endless', number: 1 }, 'shell', 'started');
  expect((await farm.cli('force', 'endless')).stdout).toMatch(/^Queued as build set \d+\.$/);
  expect((await farm.cli('locks')).stdout).toMatch(/only +1 at a time in the whole farm +endless #1/);

  const [, request] = /\n(\d+) +endless .*endless #1/.exec((await farm.cli('queue')).stdout);
  expect((await farm.cli('prioritize', request, '--priority', '-5')).stdout).toBe(
    `Request ${request}, for endless, has priority -5.`,
  );
  expect((await farm.cli('cancel', '--request', request)).exitCode).toBe(0);
  expect((await farm.cli('cancel', 'endless', '1')).exitCode).toBe(0);
  expect(await farm.buildWhen('endless', 1)).toMatchObject({ result: 'cancelled' });
  expect(await farm.list('/queue')).toEqual([]);
});

test('a cancelled build is listed as stopping while it cleans up, and a second cancel says what it ends', async () => {
  const build = { builder: 'tidy', number: 1 };
  await farm.force('tidy');
  await printed(farm, build, 'work', 'started');
  expect((await farm.cli('cancel', 'tidy', '1')).stdout).toMatch(
    /^tidy #1 is stopping\. Its alwaysRun steps still run/,
  );
  await printed(farm, build, 'clean', 'started');
  expect((await farm.cli('builds', 'tidy')).stdout).toContain('● stopping');
  expect((await farm.cli('status')).stdout).toContain('#1 stopping: clean on here');
  expect((await farm.cli('explain', 'tidy', '1')).stdout).toContain('● stopping');
  expect((await farm.cli('cancel', 'tidy', '1')).stdout).toContain('Its clean-up is now stopped too.');
  expect(await farm.buildWhen('tidy', 1)).toMatchObject({ result: 'cancelled' });
});

test.each([
  ['status', /^Widget at http.*\ngreen +✓ success #.*\nhere +.*online/s],
  ['builds green --limit 1', /^BUILD.*\ngreen #\d+ +✓ success[^\n]*$/],
  ['builds --json', /^\{\s+"items": \[/],
  ['problems --json', /^\{\s+"items": \[/],
  ['flaky --json', /^\{\s+"items": \[/],
  ['mutes --json', /^\{\s+"items": \[/],
  ['log green 1 shell --tail 1', /^two$/],
  ['log green 1 --json', /^\{"step":"shell","text":"one\\ntwo\\n"\}$/],
  ['changes', /main +hook +A clear$/],
  ['schedulers', /\ns +On a change to release +green/],
  ['worker list', /\nhere .*online/],
  ['worker pause here', /here is paused/],
  ['worker resume here', /here takes builds again/],
  ['pause red', /red is paused/],
  ['resume red', /red is resumed/],
  ['rebuild green 1 --wait', /Build set \d+: ✓ success$/],
  ['reconfig', /is applied/],
  ['checkconfig', /is valid: 6 builders, 1 worker, 1 scheduler/],
  ['open --print', /^http:\/\/127.0.0.1:\d+\/sign-in\?code=\S+$/],
])('%s succeeds, and prints its answer', async (line, stdout) => {
  expect(await farm.cli(...line.split(' '))).toMatchObject({
    exitCode: 0,
    stdout: expect.stringMatching(stdout),
  });
});

test.each([
  ['froce', 2, 'Did you mean force?'],
  ['worker add', 2, 'Usage: headrace worker add [options] <host>'],
  ['force gren', 2, 'Did you mean "green"?'],
  ['force green --property word', 2, 'NAME=VALUE'],
  ['log green 1 shel', 2, 'Did you mean "shell"?'],
  ['log green shell 1', 2, 'Give the number first'],
  ['log green 1 --log stdout', 2, 'there is no log "stdout"'],
  ['cancel green', 2, 'Give either'],
  ['cancel green 1', 1, 'has already finished'],
])('%s exits with %i, and says why', async (line, exitCode, reason) => {
  expect(await farm.cli(...line.split(' '))).toMatchObject({
    exitCode,
    stdout: '',
    stderr: containing(reason),
  });
});

test("--master reaches another home's master, but only with its token", async () => {
  const status = (...options: string[]) =>
    farm.cli('status', '--home', join(farm.folder, 'other'), ...options);
  const nowhere = `127.0.0.1:${await freePort()}`;
  expect(await status('--master', farm.url, `--token=${farm.token}`)).toMatchObject({ exitCode: 0 });
  expect(await status('--master', farm.url)).toMatchObject({ exitCode: 2, stderr: containing('--token') });
  expect(await status('--master', farm.url, '--token=wrong')).toMatchObject({ exitCode: 1 });
  expect(await status('--master', nowhere, '--token=any')).toMatchObject({
    stderr: containing('No master answers'),
  });
});
