import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { wholeRecords } from '../../../agent/protocol/spool-records.ts';
import { buildPath } from '../../../main/client/client.ts';
import { ROOT, type TestFarm } from '../../support/farm.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { gate } from '../../support/gate.ts';
import { filesUnder } from '../../support/live-files.ts';
import { processesUnder } from '../../support/processes.ts';

const CLI = join(ROOT, 'dist', 'headrace.cjs');
const WORKERS = 'workers: { here: { type: local } }';

/** Every secret in these tests holds it, so one search finds any of them. */
const TRACE = 'zq9x';

const LEAKY_PLUGIN = `
  import { definePlugin, defineStep, z } from 'headrace/plugin';
  const leaky = defineStep({
    options: z.object({ wait: z.string() }),
    async run(step) {
      const secret = await step.secret('fromCommand');
      const remembered = await step.once('copy', () => ({ secret }));
      step.note('note ' + secret);
      step.setText(secret);
      step.setProperty('copy', secret);
      step.addLog('added', secret);
      step.addLink('link', 'https://example.org/?key=' + secret);
      step.addTest({ suite: 's', name: secret, status: 'passed', message: secret });
      step.addDiagnostic({ severity: 'warning', message: secret });
      const { files, stdout } = await step.capture({ command: 'echo $S | tee report', env: { S: secret }, collect: ['report'] });
      step.addLog('kept', [remembered.secret === secret, stdout.length, await Array.fromAsync(files[0].read())].join());
      await step.run({ command: 'rm report; echo waiting; ' + step.options.wait, env: { S: secret } });
      throw new Error('cannot use ' + secret);
    },
  });
  export default definePlugin({ steps: { leaky } });
`;

function store(farm: TestFarm, name: string, input: string | Buffer) {
  return execa(process.execPath, [CLI, 'secret', 'set', name], { env: farm.env, input, reject: false });
}

/** The files and processes of a farm that hold a secret, even in a compressed block. */
function leaks(farm: TestFarm): string[] {
  const places = filesUnder(farm.folder).flatMap(({ path, bytes }) => {
    const blocks =
      basename(path) === 'output' ? wholeRecords(bytes).map(({ block }) => gunzipSync(block)) : [];
    return [bytes, ...blocks].map((content) => ({ place: relative(farm.folder, path), content }));
  });
  const database = new Sqlite(join(farm.home, 'headrace.db'), { readonly: true });
  for (const { data } of database.prepare('SELECT data FROM logBlocks').all())
    places.push({ place: 'a stored log', content: gunzipSync(data) });
  database.close();
  for (const pid of [farm.master.pid, ...processesUnder(farm.folder).map((each) => each.pid)]) {
    try {
      places.push({ place: `process ${pid}`, content: readFileSync(`/proc/${pid}/cmdline`) });
    } catch {
      // A gate's `sleep` has just ended.
    }
  }
  return places
    .filter(({ content }) => content.includes(TRACE))
    .map(({ place }) => place)
    .sort();
}

test('secrets reach their commands, and no file, argument or answer of the API', async () => {
  const farm = await newFarm();
  farm.env.SOURCE = `env-${TRACE}`;
  await farm.write('key', `BEGIN ${TRACE}\nmiddle ${TRACE}\nEND ${TRACE}\n`);
  await farm.write('leaky.ts', LEAKY_PLUGIN);
  await store(farm, 'stored', `it's ${TRACE}\n`);
  await farm.start(`
    ${WORKERS}
    plugins: [./leaky.ts]
    secrets:
      fromEnv: { env: SOURCE }
      fromFile: { file: key }
      fromCommand: { command: "printf 'made-%s%s' zq 9x" }
    builders:
      b:
        workers: here
        env: { WIDE: '%(secret:fromEnv)s' }
        steps:
          - name: print
            usePty: true
            description: '%(secret:stored)s'
            env: { PEM: '%(secret:fromFile)s', URL: 'https://ci:%(secret:fromEnv)s@example.org' }
            logfiles: { side: side.log }
            command: |
              printf %s %(secret:stored)s | wc -c
              printf env-zq; sleep 1; echo 9x
              printf %s "$PEM" | sed 's/^/> /'
              echo $WIDE > side.log
              printf 'https://ci:%s%s@example.org\\n' zq 9x
              ${gate(farm, 'first').wait}
          - { name: missing, command: ['%(secret:fromEnv)s'] }
          - { name: again, type: setProperty, command: cat side.log; rm side.log, property: read }
          - { type: leaky, wait: '${gate(farm, 'second').wait}' }
          - { name: later, alwaysRun: true, command: 'cat $HEADRACE_HOME/key' }
  `);
  const sources = ['farm/key', 'farm/secrets.json'];
  const printed = '9\n***\n> ***\n> ***\n> ***\nhttps://ci:***@example.org\n';
  await farm.force('b');
  await farm.buildWhen('b', 1, ({ steps }) => steps[0].logs[0]?.bytes === printed.length);
  expect(leaks(farm)).toEqual([...sources, 'farm/workers/here/b/build/side.log']);

  await gate(farm, 'first').open();
  await farm.buildWhen('b', 1, ({ steps }) => steps[3].logs[0]?.bytes > 0);
  expect(leaks(farm)).toEqual(sources);

  await farm.stop('SIGKILL');
  await farm.start();
  await gate(farm, 'second').open();
  const build = await farm.buildWhen('b', 1);
  expect(leaks(farm)).toEqual(sources);
  expect(await farm.text(build, 'print')).toBe(printed);
  expect(await farm.text(build, 'print', 'side')).toBe('***\n');
  expect(await farm.rows(build, 'print')).toContain('    WIDE=***');
  expect(await farm.text(build, 'leaky', 'kept')).toBe('true,4,***\n');
  expect(await farm.text(build, 'later')).toBe('***\n');
  expect(build.properties).toMatchObject({ read: '***', copy: '***' });
  expect(build.steps[3].text).toBe('1 passed; cannot use ***');
  expect(JSON.stringify([build, await farm.list(`${buildPath(build)}/tests`)])).not.toContain(TRACE);
});

test('a step goes on across a restart, though its secret has changed meanwhile', async () => {
  const farm = await newFarm();
  await store(farm, 'key', `old-${TRACE}`);
  await farm.start(`
    ${WORKERS}
    builders: { b: { workers: here, steps: [{ command: 'echo up; ${gate(farm, 'go').wait}; echo %(secret:key)s' }] } }`);
  await farm.force('b');
  await farm.buildWhen('b', 1, ({ steps }) => steps[0].logs[0]?.bytes > 0);
  await farm.stop();
  await store(farm, 'key', `new-${TRACE}`);
  await farm.start();
  await gate(farm, 'go').open();
  const build = await farm.buildWhen('b', 1);
  expect([build.result, await farm.text(build, 'shell')]).toEqual(['success', 'up\n***\n']);
});

test("a step goes on across a restart, though a later step's secret is a word of its command", async () => {
  const farm = await newFarm();
  await store(farm, 'user', 'widget');
  await farm.start(`
    ${WORKERS}
    builders:
      widget:
        workers: here
        steps:
          - command: 'true'
          - { name: wait, command: 'echo up; ${gate(farm, 'go').wait}' }
          - { command: 'true', env: { LOGIN: '%(secret:user)s' } }`);
  await farm.force('widget');
  await farm.buildWhen('widget', 1, ({ steps }) => steps[1].logs[0]?.bytes > 0);
  await farm.stop();
  await farm.start();
  await gate(farm, 'go').open();
  expect(await farm.buildWhen('widget', 1)).toMatchObject({ result: 'success' });
});

test('a secret is read only for a step that runs and names it, and one that cannot be read says why', async () => {
  const farm = await newFarm();
  farm.env.SOURCE = TRACE;
  await farm.start(`
    ${WORKERS}
    secrets:
      inherited: { env: SOURCE }
      costly: { command: [touch, asked] }
      unset: { env: NO_SUCH_VARIABLE }
      absent: { file: absent }
      failing: { command: 'echo zq9x; exit 3' }
      unstored:
    builders:
      innocent:
        workers: here
        steps:
          - { command: 'echo "[$SOURCE$COPY]"', env: { COPY: '\${SOURCE}' } }
          - { command: 'echo %(secret:costly)s', doStepIf: false }
      needy:
        workers: here
        steps:
          - { command: 'echo %(secret:unset)s' }
          - { command: 'echo %(secret:absent)s', alwaysRun: true }
          - { command: 'echo %(secret:failing)s', alwaysRun: true }
          - { command: 'echo %(secret:unstored)s', alwaysRun: true }
  `);
  expect(await farm.text(await farm.build('innocent'), 'shell')).toBe('[]\n');
  expect(existsSync(join(farm.home, 'asked'))).toBe(false);

  const { result, steps } = await farm.build('needy');
  expect([result, ...steps.map(({ text }) => text)]).toEqual([
    'exception',
    expect.stringContaining('"unset" cannot be read: NO_SUCH_VARIABLE is not set'),
    expect.stringContaining('no such file'),
    expect.stringContaining('its command failed (exit code 3)'),
    expect.stringContaining('Run "headrace secret set unstored"'),
  ]);
  expect(leaks(farm).sort()).toEqual(['farm/farm.yaml', 'farm/farm.yaml.history/1.json']);
});

test('checkconfig finds an unknown secret, two sources, and a secret where it would be shown', async () => {
  const farm = await newFarm();
  await farm.write(
    'farm.yaml',
    `${WORKERS}
secrets: { deployKey: { env: A }, both: { env: A, file: b } }
builders:
  b:
    workers: here
    builddir: '%(secret:deployKey)s'
    steps: [{ command: 'echo %(secret:deploykey)s', locks: ['%(secret:deployKey)s'] }]`,
  );
  const { stderr } = await farm.cli('checkconfig');
  expect(stderr).toContain('give only one of');
  expect(stderr).toContain('there is no secret "deploykey". Did you mean "deployKey"?');
  expect(stderr.match(/cannot be used here/g)).toHaveLength(2);
});

test('secret set, list and remove keep values in a private file, and refuse what is no secret', async () => {
  const farm = await newFarm();
  await store(farm, 'b', 'one');
  await store(farm, 'a', 'two');
  expect(statSync(join(farm.home, 'secrets.json')).mode & 0o777).toBe(0o600);
  expect((await farm.cli('secret', 'remove', 'b')).exitCode).toBe(0);
  expect((await farm.cli('secret', 'remove', 'b')).exitCode).toBe(2);
  for (const [value, why] of [
    ['\n', 'is empty'],
    [Buffer.of(255), 'is not text'],
    ['x'.repeat(70_000), '64 KiB'],
  ])
    expect(await store(farm, 'bad', value)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(why),
    });
  expect((await farm.cli('secret', 'list')).stdout).toBe('a');
});

test('at a terminal, secret set asks for the value and does not show it', async () => {
  const farm = await newFarm();
  const line = `'${process.execPath}' '${CLI}' secret set typed`;
  const terminal = execa('script', ['-qec', line, '/dev/null'], { env: { ...farm.env, SHELL: '/bin/sh' } });
  terminal.stdout.on(
    'data',
    (data) => String(data).includes('Value of typed') && terminal.stdin.write(`${TRACE}\r`),
  );
  expect((await terminal).stdout).not.toContain(TRACE);
  expect(JSON.parse(readFileSync(join(farm.home, 'secrets.json'), 'utf8'))).toEqual({ typed: TRACE });
});
