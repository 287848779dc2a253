import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { SelfTestView } from '../../../main/model/views/workers/self-test.ts';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { processesUnder } from '../../support/processes.ts';

const farm = await sharedFarm();
const held = gate(farm, 'held');

/** Every Node on the broken machine loads this. It damages output and files, and lets no signal reach one process. */
const FAULTS = `
const write = process.stdout.write.bind(process.stdout);
if (process.execArgv.includes('-e'))
  process.stdout.write = (data) => write(Buffer.isBuffer(data) ? data.filter((byte) => byte !== 26) : data.slice(0, 65536));
const kill = process.kill.bind(process);
const commandOf = (pid) => require('fs').readFileSync('/proc/' + Math.abs(pid) + '/cmdline', 'utf8');
const isSpared = (pid) => { try { return commandOf(pid).endsWith('}\\0grandchild\\0'); } catch { return false; } };
if (process.argv[2] === 'daemon') process.kill = (pid, signal) => !isSpared(pid) && kill(pid, signal);
if (process.cwd().endsWith('/transfers')) require('fs').truncateSync('large', 1000);
if (process.cwd().endsWith('földer')) require('fs').rmSync('-rf');`;
await farm.write('faults.cjs', FAULTS);
await farm.write(
  'bin/git',
  '#!/bin/sh\n[ "$1" = --version ] || case "$*" in *--version) ;; *) echo "see https://me:hunter2@example.org" >&2; exit 1;; esac\necho git version 2.50.0\n',
);
await farm.write('bin/script', '#!/bin/sh\nprintf "^D"; exit 5\n');
for (const program of ['git', 'script']) chmodSync(join(farm.home, 'bin', program), 0o755);

await farm.start(`
workers:
  here: { type: local, baseDir: ${farm.home}/work, maxBuilds: 1 }
  broken:
    type: command
    command: [env, SHELL=/bin/false, "PATH=${farm.home}/bin:${process.env.PATH}", "NODE_OPTIONS=--require ${farm.home}/faults.cjs", /bin/sh]
    baseDir: ${farm.home}/broken
  away: { type: command, command: [no-such-program] }
builders:
  held: { workers: here, steps: [{ command: "echo started; ${held.wait}; echo ok" }] }
`);

async function doctor(worker: string) {
  const { stdout, exitCode } = await farm.cli('doctor', '--worker', worker, '--json');
  const report = JSON.parse(stdout) as SelfTestView;
  return {
    ...report,
    exitCode,
    byName: Object.fromEntries(report.checks.map((check) => [check.name, check])),
  };
}

test('on a worker that is full, it waits for no slot, spares the connection, and leaves nothing behind', async () => {
  const build = { builder: 'held', number: 1 };
  await farm.force('held');
  await printed(farm, build, 'shell', 'started');
  const { onlineSince } = await farm.client.get('/workers/here');
  const before = readdirSync(join(farm.home, 'work'));

  const { stdout, exitCode } = await farm.cli('doctor', '--worker', 'here');
  expect(stdout).toMatch(/^Master +Headrace \d.*, Node\.js \d/m);
  expect(stdout).toMatch(/^Transport +local$/m);
  expect(stdout).toMatch(/^Worker +Node\.js [\d.]+, git [\d.]+$/m);
  expect(stdout).toMatch(/^large output +passed +[\d.]+m?s$/m);
  expect(stdout).toMatch(/^cut connection +skipped +A build is using the connection/m);
  expect(stdout).toMatch(/\n11 passed, 1 skipped$/);
  expect(exitCode).toBe(0);

  expect(readdirSync(join(farm.home, 'work'))).toEqual(before);
  expect(await farm.client.get('/workers/here')).toMatchObject({ onlineSince });
  await held.open();
  expect(await farm.buildWhen('held', 1)).toMatchObject({ result: 'success' });
  expect(await farm.list('/workers/here/builds')).toHaveLength(1);
});

test('each fault of a broken worker fails its own check, with what was expected and what was seen', async () => {
  const { byName, exitCode, text, summary } = await doctor('broken');
  expect(byName).toMatchObject({
    'large output': {
      expected: expect.stringContaining('stdout: 8'),
      seen: '65536 bytes, with nothing at byte 65536',
    },
    'binary output': {
      expected: expect.stringContaining('131072 bytes, with 1a00'),
      seen: expect.stringMatching(/^130560 bytes/),
    },
    stop: { seen: 'still running: grandchild' },
    terminal: { expected: 'its output: "a terminal of 91 by 27\\n"', seen: '"^D"' },
    'file names': { expected: 'exit code 0', seen: expect.stringMatching(/^exit code 1, after .*ENOENT/) },
    transfers: { expected: expect.stringContaining('SHA-256') },
    checkout: { seen: 'git check-out: see https://***@example.org' },
  });
  expect(summary).toBe('5 passed, 7 failed');
  expect(text).toMatch(
    /^stop +FAILED .*\n {2}expected: Stop ends .*\n {2}seen: +still running: grandchild$/m,
  );
  expect(exitCode).toBe(1);
  expect(processesUnder(farm.home).filter(({ cwd }) => cwd.includes('.self-test'))).toEqual([]);
});

test('a worker that cannot be reached fails with the reason', async () => {
  await farm.until(async () => (await farm.client.get('/workers/away')).state === 'offline');
  const { byName, exitCode, summary } = await doctor('away');
  expect(byName.connection.seen).toContain('"no-such-program" was not found');
  expect([summary, exitCode]).toEqual(['1 failed, 11 skipped', 1]);
});

test('a wrong name, a drained worker and --master alone each say what to do', async () => {
  expect((await farm.cli('doctor', '--worker', 'hree')).stderr).toContain('Did you mean "here"?');
  await farm.client.post('/workers/away/drain');
  expect((await farm.cli('doctor', '--worker', 'away')).stderr).toContain('is drained. Resume it');
  expect((await farm.cli('doctor', '--master', farm.url)).stderr).toContain('--master goes with --worker');
});
