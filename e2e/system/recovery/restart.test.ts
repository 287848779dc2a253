import { existsSync } from 'node:fs';
import { mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import type { TestFarm } from '../../support/farm.ts';
import { newFarm, startFarm } from '../../support/farm-fixture.ts';
import { gate, printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const BUILD = { builder: 'a', number: 1 };

const farmWith = ({ folder }: TestFarm, steps: object[]) => `
workers: { here: { type: local, baseDir: ${folder}/work } }
builders: { a: { workers: [here], steps: ${JSON.stringify(steps)} } }
`;
const numbers = (last: number) => Array.from({ length: last }, (_, index) => `${index + 1}\n`).join('');

test.each(['SIGKILL', 'SIGTERM'] as const)(
  'after %s to the master, a step has run once and its log is exact',
  async (signal) => {
    const farm = await newFarm();
    const [away, runs] = [gate(farm, 'away'), join(farm.folder, 'runs')];
    const command = `seq 50000; ${away.wait}; seq 50001 100000; printf '\\377'; echo second >>${runs}`;
    await farm.start(farmWith(farm, [{ command: `echo first >>${runs}` }, { name: 'long', command }]));
    await farm.force('a');
    await printed(farm, BUILD, 'long', '1\n');

    await farm.stop(signal);
    await away.open();
    await expect.poll(() => readFile(runs, 'utf8')).toContain('second');
    // The build keeps the steps that it started with.
    await farm.start(farmWith(farm, [{ command: 'exit 1' }]));

    expect(await farm.buildWhen('a', 1)).toMatchObject({ result: 'success' });
    const log = await farm.bytes('/builders/a/builds/1/steps/long/logs/stdio/text');
    expect(log.toString('latin1')).toBe(`${numbers(100_000)}\xff`);
    expect(await readFile(runs, 'utf8')).toBe('first\nsecond\n');
  },
);

test('after SIGKILL to the master, a checkout goes on to the same commit, and repeats no command', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.home, 'origin'));
  const revision = await origin.commit({ file: 'first' });
  const [away, calls, bin] = [gate(farm, 'away'), join(farm.folder, 'calls'), join(farm.folder, 'bin')];
  const { stdout: git } = await execa('sh', ['-c', 'command -v git']);
  await mkdir(bin);
  const spy = `verb=$(while [ "$1" = -c ]; do shift 2; done; echo $1)
[ "$GIT_DIR" = .git ] && echo $verb >>${calls}; [ $verb = index-pack ] && ${away.wait}; exec ${git} "$@"`;
  await writeFile(join(bin, 'git'), `#!/bin/sh\n${spy}\n`, { mode: 0o755 });
  await farm.start(`
workers: { here: { type: local, baseDir: ${farm.folder}/work } }
repositories: { origin: { type: git, url: origin } }
builders:
  a: { workers: [here], env: { PATH: "${bin}:/usr/bin:/bin" }, steps: [{ type: checkout }, { command: cat file }] }`);
  await farm.force('a');
  await expect.poll(() => readFile(calls, 'utf8')).toContain('index-pack');

  await farm.stop('SIGKILL');
  await origin.commit({ file: 'second' });
  await farm.start();
  await away.open();

  expect(await farm.buildWhen('a', 1)).toMatchObject({ result: 'success', revision });
  expect(await farm.text(BUILD, 'shell')).toBe('first');
  const made = (await readFile(calls, 'utf8')).split('\n');
  expect(made).toEqual([...new Set(made)]);
  expect((await farm.rows(BUILD, 'checkout')).filter((row) => row.startsWith('Checking out'))).toHaveLength(
    1,
  );
});

test('a home with a broken file opens, shows the errors, loses nothing, and recovers when it is saved', async () => {
  const farm = await newFarm();
  const away = gate(farm, 'away');
  const good = farmWith(farm, [{ command: `echo started; ${away.wait}` }]);
  await farm.start(good);
  await farm.force('a');
  await printed(farm, BUILD, 'shell', 'started');
  const queued = await farm.force('a');
  await farm.stop();

  await farm.start(`${good}oops: 1\n`);
  expect(await farm.client.get('/farm')).toMatchObject({ configLoadedAt: null, configErrors: [{ line: 4 }] });
  expect(await farm.list('/queue')).toMatchObject([{ waitsFor: ['farm.yaml has errors'] }]);
  expect(await farm.text(BUILD, 'shell')).toBe('started\n');
  await expect(farm.client.post('/changes', { who: 'hook' })).rejects.toThrow(
    'until the errors in farm.yaml',
  );

  await away.open();
  await farm.write('farm.yaml', good);
  expect(await farm.finished(queued)).toMatchObject({ result: 'success', builds: [{ number: 2 }] });
  expect(await farm.show(BUILD)).toMatchObject({ result: 'success' });
});

test('a commit that is made while no master runs is built by the next one', async () => {
  const farm = await newFarm();
  const origin = await TestRepository.create(join(farm.home, 'origin'));
  await origin.commit({});
  await farm.start(`${farmWith(farm, [{ type: 'checkout' }])}
repositories: { origin: { type: git, url: origin, pollInterval: 100ms } }
schedulers: { s: { type: change, builders: [a] } }`);
  await farm.client.post('/repositories/origin/poll');
  await farm.stop('SIGKILL');

  const missed = await origin.commit({});
  await farm.start();
  expect(await farm.buildWhen('a', 1)).toMatchObject({ changes: [{ revision: missed }] });
  const polled = await origin.commit({});
  expect(await farm.buildWhen('a', 2)).toMatchObject({ changes: [{ revision: polled }] });
});

test('a home has one master, whose master.json is private and goes when it does', async () => {
  const farm = await startFarm('');
  const contact = join(farm.home, 'master.json');
  expect(await farm.cli('serve', '--listen', '0')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('A master is already running'),
  });
  expect(JSON.parse(await readFile(contact, 'utf8'))).toMatchObject({ pid: farm.master.pid });
  expect((await stat(contact)).mode & 0o777).toBe(0o600);
  await farm.stop();
  expect(existsSync(contact)).toBe(false);
});
