import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { gate, printed } from '../../../e2e/support/gate.ts';
import { killAll, processesUnder } from '../../../e2e/support/processes.ts';
import { buildPath } from '../../client/client.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

const farm = await BuildHarness.forFile();
const redis = { command: 'redis-server --port $PORT --bind 127.0.0.1', ready: 'redis-cli -p $PORT ping' };
const cli = 'redis-cli -p %(redis-port)s';
const servers = () => processesUnder(farm.folder).filter(({ cwd }) => cwd.includes('/.services/'));
const outline = ({ steps }) => steps.map(({ name, result }) => `${name}: ${result}`);

beforeAll(async () => {
  const builder = (services: object, ...steps: unknown[]) => ({
    workers: 'w',
    services,
    steps: steps.map((step) => (typeof step === 'string' ? { command: step } : step)),
  });
  const held = (name: string) => `${cli} set kept yes; ${gate(farm, name).wait}; ${cli} get kept`;
  // Whichever engine this machine has must not work.
  await mkdir(join(farm.folder, 'bin'));
  for (const engine of ['docker', 'podman'])
    await writeFile(join(farm.folder, 'bin', engine), '#!/bin/sh\necho not running >&2; exit 1', {
      mode: 0o755,
    });
  farm.env.PATH = `${farm.folder}/bin:${process.env.PATH}`;
  farm.env.DB_PASSWORD = 'correct-horse';
  await farm.start(
    JSON.stringify({
      workers: { w: { type: 'local' } },
      secrets: { db: { env: 'DB_PASSWORD' } },
      builders: {
        two: builder(
          {
            redis,
            other: {
              ...redis,
              command: 'redis-server --bind 127.0.0.1 --port $OWN',
              env: { OWN: '${PORT}' },
            },
          },
          `${cli} incr count; ${cli} save; redis-cli -p %(other-port)s incr count`,
        ),
        fails: builder({ redis }, 'false', { name: 'last', command: `${cli} ping`, alwaysRun: true }),
        stopped: builder({ redis }, held('never')),
        restarted: builder({ redis }, held('restarted'), { name: 'end', command: `${cli} save` }),
        killed: builder({ redis }, held('killed')),
        starting: builder(
          {
            slow: {
              command: `echo begun; ${gate(farm, 'starting').wait}; ${redis.command}`,
              ready: redis.ready,
            },
          },
          'redis-cli -p %(slow-port)s ping',
        ),
        stuck: builder({ db: { command: 'echo begun; sleep 600', ready: 'sleep 600' } }, 'true'),
        never: builder(
          { db: { command: 'echo loading; echo still loading; sleep 600', ready: 'echo refused; false' } },
          { command: 'true', alwaysRun: true },
        ),
        broken: builder({ redis: { ...redis, command: 'redis-server --no-such-option 1' } }, 'true'),
        early: builder(
          { db: { command: `${gate(farm, 'early').wait}; exit 3` } },
          `echo begun; ${gate(farm, 'later').wait}`,
        ),
        engineless: builder({ redis: { image: 'redis' } }, 'true'),
        secret: builder(
          {
            db: {
              command: 'echo "$PASSWORD"; touch up; sleep 600',
              ready: 'test -e up',
              env: { PASSWORD: '%(secret:db)s' },
            },
          },
          'true',
        ),
      },
    }),
  );
});

test('each service has its own port and log, starts in an empty folder, and ends with the build', async () => {
  await farm.build('two');
  const build = await farm.build('two');
  expect(outline(build)).toEqual(['redis: success', 'other: success', 'shell: success']);
  expect(await farm.text(build, 'shell')).toBe('1\nOK\n1\n');
  expect(await farm.text(build, 'redis')).toContain(`port=${build.properties['redis-port']}`);
  expect(await farm.text(build, 'redis')).toContain('DB saved on disk');
  expect(await farm.text(build, 'other')).toContain(`port=${build.properties['other-port']}`);
  expect(build.steps[0].logs).toMatchObject([{ complete: true }]);
  expect(servers()).toEqual([]);
});

test('after a failure, a service lasts for the steps that always run', async () => {
  const build = await farm.build('fails');
  expect(build.result).toBe('failure');
  expect(await farm.text(build, 'last')).toBe('PONG\n');
  expect(servers()).toEqual([]);
});

test.each([
  ['stopped', 'shell', 'OK'],
  ['stuck', 'db', 'begun'],
])('Stop ends the service of the build "%s", whose log was open until then', async (builder, step, text) => {
  const build = { builder, number: 1 };
  await farm.force(builder);
  await printed(farm, build, step, text);
  expect((await farm.show(build)).steps[0].logs).toMatchObject([{ complete: false }]);
  await farm.client.post(`${buildPath(build)}/stop`);
  expect(await farm.buildWhen(builder, 1)).toMatchObject({ result: 'cancelled' });
  expect(servers()).toEqual([]);
});

test('a service outlives a restart of the master, and its log is whole', async () => {
  const build = { builder: 'restarted', number: 1 };
  await farm.force('restarted');
  await printed(farm, build, 'shell', 'OK');
  await farm.restart();
  await gate(farm, 'restarted').open();
  expect(await farm.buildWhen('restarted', 1)).toMatchObject({ result: 'success' });
  expect(await farm.text(build, 'shell')).toBe('OK\nyes\n');
  const lines = (await farm.text(build, 'redis')).match(/Ready to accept|DB saved on disk/g);
  expect(lines?.slice(0, 2)).toEqual(['Ready to accept', 'DB saved on disk']);
  expect(servers()).toEqual([]);
});

test('a service that is awaited during a restart of the master is started once', async () => {
  const build = { builder: 'starting', number: 1 };
  await farm.force('starting');
  await printed(farm, build, 'slow', 'begun');
  await farm.stop();
  await gate(farm, 'starting').open();
  await farm.start();
  expect(await farm.buildWhen('starting', 1)).toMatchObject({ result: 'success' });
  expect((await farm.text(build, 'slow')).match(/begun/g)).toHaveLength(1);
});

test('a killed agent leaves no service behind, and its build is run again', async () => {
  await farm.force('killed');
  await printed(farm, { builder: 'killed', number: 1 }, 'shell', 'OK');
  const before = servers().map(({ pid }) => pid);
  killAll(processesUnder(farm.folder).filter(({ argv }) => argv.includes('daemon')));
  expect(await farm.buildWhen('killed', 1)).toMatchObject({ result: 'retry' });
  expect(servers().filter(({ pid }) => before.includes(pid))).toEqual([]);
  await gate(farm, 'killed').open();
  expect(await farm.buildWhen('killed', 2)).toMatchObject({ result: 'success' });
});

test('a service that never gets ready fails the build with its last lines', async () => {
  await farm.force('never');
  await printed(farm, { builder: 'never', number: 1 }, 'db', 'still loading');
  await farm.buildWhen('never', 1, ({ steps }) => steps[0].text === 'waiting until it is ready');
  farm.clock.advance(60_000);
  const build = await farm.buildWhen('never', 1);
  expect(build).toMatchObject({ result: 'failure', text: 'db: not ready after 1m: still loading' });
  expect(outline(build)).toEqual(['db: failure', 'shell: skipped']);
  expect(await farm.rows(build, 'db')).toContain('refused');
  expect(JSON.stringify(await farm.client.get(`${buildPath(build)}/explanation`))).toMatch(
    /loading.*still loading/,
  );
  expect(servers()).toEqual([]);
});

test('a service that ends before it is ready fails the build at once', async () => {
  const build = await farm.build('broken');
  expect(build.result).toBe('failure');
  expect(build.text).toMatch(/^redis: ended before it was ready \(exit code 1\): Bad directive/);
});

test('a service that ends during the build says so on its step', async () => {
  await farm.force('early');
  await printed(farm, { builder: 'early', number: 1 }, 'shell', 'begun');
  await gate(farm, 'early').open();
  const { steps } = await farm.buildWhen('early', 1, (build) => build.steps[0].result === 'warnings');
  expect(steps[0].text).toBe('ended before the build did: exit code 3');
  await gate(farm, 'later').open();
  expect(await farm.buildWhen('early', 1)).toMatchObject({ result: 'success' });
});

test("a secret is masked in a service's log", async () => {
  const build = await farm.build('secret');
  expect(build.result).toBe('success');
  expect(await farm.text(build, 'db')).toMatch(/^\*+\n$/);
});

test('an image on a worker with no working engine is an exception that says what to do', async () => {
  const build = await farm.build('engineless');
  expect(build.result).toBe('exception');
  expect(build.text).toContain('(docker: not running; podman: not running). Install one');
});
