import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { gate } from '../../e2e/support/gate.ts';
import { processesUnder } from '../../e2e/support/processes.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { buildPath } from '../client/client.ts';

const split = (code, stdout, stderr) => ({ code, words: stdout.trim().split(' '), stderr });

const farm = await BuildHarness.forFile({ functions: { split, wrong: () => 'text' } });
let builders = 0;

function configWith(more: object = {}): string {
  const workers = { here: { type: 'local' }, closed: { type: 'local', umask: '027' } };
  return JSON.stringify({ workers, builders: more });
}

/** Makes a new builder the farm's only one, and gives its name. */
async function define(steps: object[], options: object = {}): Promise<string> {
  const name = `b${++builders}`;
  await farm.reconfigure(configWith({ [name]: { workers: 'here', steps, ...options } }));
  return name;
}

async function run(step: object, options: object = {}, properties = {}) {
  const build = await farm.build(await define([{ name: 's', ...step }], options), { properties });
  return { build, step: build.steps[0], output: await farm.text(build, 's') };
}

/** Starts a build, and waits until its first step has output. */
async function start(steps: object[]) {
  const builder = await define(steps);
  await farm.force(builder);
  return farm.buildWhen(builder, 1, (build) =>
    build.steps[0].logs.some(({ name, bytes }) => name === 'stdio' && bytes > 0),
  );
}

const sleepers = () => processesUnder(farm.folder).filter(({ argv }) => argv.join(' ') === 'sleep 600');

Object.assign(farm.env, {
  OWN: 'own',
  PYTHONPATH: '/worker',
  SOME_TOKEN: 'not-for-logs',
  SHELL: '/bin/false',
});
await farm.start(configWith());

describe('env', () => {
  test("lists are joined, and ${NAME} is the worker's in the author's text but not in a property", async () => {
    const env = { LIST: ['/a', '${UNSET}', '${OWN}'], TEXT: '%(p)s ${OWN} $${OWN} $OWN', OWN: null };
    const { output } = await run(
      { command: 'echo "$LIST|$TEXT|$WIDE|${OWN-gone}"', env },
      { env: { WIDE: '${OWN}%(p)s', LIST: 'overridden' } },
      { p: '${OWN}' },
    );
    expect(output).toBe('/a:own|${OWN} own ${OWN} $OWN|own${OWN}|gone\n');
  });

  test("PYTHONPATH is the step's, then the builder's, then the worker's", async () => {
    const step = { command: 'echo $PYTHONPATH', env: { PYTHONPATH: ['/one', '/two'] } };
    expect((await run(step, { env: { PYTHONPATH: '/builder' } })).output).toBe(
      '/one:/two:/builder:/worker\n',
    );
  });

  test('is listed in the header, without what looks like a credential, unless logEnviron is false', async () => {
    const listed = await farm.rows((await run({ command: 'true', env: { A: 'b' } })).build, 's');
    expect(listed).toEqual(expect.arrayContaining(['    A=b', '    OWN=own', '    SOME_TOKEN=***']));
    expect(await farm.rows((await run({ command: 'true', logEnviron: false })).build, 's')).toHaveLength(3);
  });
});

test.each([
  ['wantStdout', 'err\n'],
  ['wantStderr', 'out\n'],
])('%s: false discards that stream', async (option, rest) => {
  expect((await run({ command: 'echo out; echo err >&2', [option]: false })).output).toBe(rest);
});

test("a worker's umask applies to its commands and their folders", async () => {
  const { build, output } = await run({ command: 'umask' }, { workers: 'closed' });
  expect(output).toBe('0027\n');
  expect((await stat(join(farm.home, 'workers/closed', build.builder, 'build'))).mode & 0o777).toBe(0o750);
  expect((await run({ command: 'umask' })).output).toBe(`${process.umask().toString(8).padStart(4, '0')}\n`);
});

test.each([
  [0, 'skipped', 'exit code 0'],
  [1, 'success', ''],
  [2, 'warnings', 'exit code 2'],
  [3, 'failure', 'exit code 3'],
])('decodeRC makes exit code %i %s', async (code, result, text) => {
  const decodeRC = { 0: 'skipped', 1: 'success', 2: 'warnings' };
  expect((await run({ command: `exit ${code}`, decodeRC })).step).toMatchObject({ result, text });
});

test('description is the text while a step runs, and descriptionDone afterwards', async () => {
  const { builder } = await start([
    {
      command: `echo; ${gate(farm, 'described').wait}; exit 2`,
      description: ['testing', '%(workername)s'],
      descriptionDone: 'tests',
    },
  ]);
  await farm.buildWhen(builder, 1, ({ steps }) => steps[0].text === 'testing here');
  await gate(farm, 'described').open();
  expect((await farm.buildWhen(builder, 1)).steps[0].text).toBe('tests: exit code 2');
});

describe('usePty', () => {
  test('gives a terminal, and keeps values, SHELL and the exit status', async () => {
    const command = 'test -t 0 -a -t 1 -a -t 2 && echo %(p)s $SHELL >&2; cat; sleep 600 & exit 7';
    const { step, output } = await run({ command, usePty: true }, {}, { p: `'; "$x` });
    expect([step.text, output]).toEqual(['exit code 7', `'; "$x /bin/false\n`]);
    await expect.poll(sleepers).toEqual([]);
  });

  test('Stop ends what runs in the terminal', async () => {
    const build = await start([{ command: 'trap "" HUP; sleep 600 & echo up; wait', usePty: true }]);
    await farm.client.post(`${buildPath(build)}/stop`);
    expect((await farm.buildWhen(build.builder, 1)).result).toBe('cancelled');
    expect(sleepers()).toEqual([]);
  });
});

test('logfiles count as output against the timeout, and one that never appears makes no log', async () => {
  const command = 'for n in $(seq 30); do echo $n >> busy; sleep 0.1; done';
  const { step } = await run({ command, timeout: 2, logfiles: { busy: 'busy', absent: 'absent' } });
  expect([step.result, ...step.logs.map(({ name }) => name)]).toEqual(['success', 'stdio', 'busy']);
});

describe('setProperty', () => {
  const type = 'setProperty';

  test('keeps stdout, stripped or not, for later steps, and logs it', async () => {
    const build = await farm.build(
      await define([
        { type, command: 'echo " a b "; echo noise >&2', property: 'on-%(workername)s' },
        { type, command: 'echo " %(on-here)s "', property: 'raw', strip: false },
        { type, command: 'echo partial; exit 1', property: 'failed' },
      ]),
    );
    expect(build.properties).toMatchObject({ 'on-here': 'a b', raw: ' a b \n' });
    expect(build.properties).not.toHaveProperty('failed');
    expect(build.steps.map(({ text }) => text)).toEqual(['set on-here', 'set raw', 'exit code 1']);
    expect(await farm.text(build, 'setProperty-2')).toBe(' a b \n');
  });

  test('needs a property or an extractFn', async () => {
    await expect(define([{ type, command: 'true' }])).rejects.toThrow();
  });

  test('gives extractFn the exit code and both streams', async () => {
    const { build } = await run({ type, command: 'echo a b; echo c >&2; exit 4', extractFn: 'split' });
    expect(build.properties).toMatchObject({ code: 4, words: '["a","b"]', stderr: 'c\n' });
  });

  test.each([
    [{ command: 'true', extractFn: 'wrong' }, 'must return an object of properties'],
    [{ command: 'seq 20000', property: 'p' }, 'over the limit of 64 KiB'],
    [{ command: 'seq 2000', property: 'p', maxLogSize: '1kB' }, 'more than can be captured'],
  ])('refuses %j', async (options, message) => {
    expect((await run({ type, ...options })).step.text).toContain(message);
  });
});

describe('masterShell', () => {
  const type = 'masterShell';

  test("runs in the home without the builder's env, halts on failure, and adds no worker", async () => {
    const steps = [{ type, command: 'echo "$PWD $WIDE"; exit 1' }, { command: 'true' }];
    const build = await farm.build(await define(steps, { env: { WIDE: 'wide' } }));
    expect(await farm.text(build, type)).toBe(`${farm.home} \n`);
    expect(build.steps.map(({ result }) => result)).toEqual(['failure', 'skipped']);
    expect((await farm.list<{ name: string }>('/workers')).map(({ name }) => name).sort()).toEqual([
      'closed',
      'here',
    ]);
  });

  test('is ended by Stop, even after a restart', async () => {
    const build = await start([{ type, command: 'sleep 600 & echo up; wait' }]);
    await farm.restart();
    await farm.client.post(`${buildPath(build)}/stop`);
    expect((await farm.buildWhen(build.builder, 1)).result).toBe('cancelled');
    expect(sleepers()).toEqual([]);
  });
});
