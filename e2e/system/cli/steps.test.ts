import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';

const PASSING = '<testsuite name="sums"><testcase name="adds"/></testsuite>';

const builders = {
  red: [
    {
      type: 'test',
      command: `printf '1..2\\nok 1 - adds\\n\\033[31mnot ok\\033[0m 2 - carries\\n# 10 is not 11\\n'`,
    },
  ],
  stale: [
    { type: 'test', command: `test -f junit.xml || echo '${PASSING}' >junit.xml`, reports: '**/*.xml' },
  ],
};

const farm = await sharedFarm();
const entries = Object.entries(builders).map(([name, steps]) => [name, { workers: 'here', steps }]);
await farm.start(`workers: { here: { type: local } }
builders:
${entries.map(([name, builder]) => `  ${name}: ${JSON.stringify(builder)}`).join('\n')}
  recipe:
    workers: here
    factory: { type: distutils, checkout: false } # the usual
`);

test('a failed test fails a command that exits with 0, points at its line, and is listed by the CLI', async () => {
  const build = await farm.build('red');
  expect(build).toMatchObject({ result: 'failure', steps: [{ text: '1 failed, 1 passed' }] });
  const [failure] = await farm.list('/builders/red/builds/1/tests');
  expect((await farm.rows(build, 'test'))[failure.row]).toContain('2 - carries');

  const { stdout } = await farm.cli('tests', 'red');
  expect(stdout).toMatch(/test +carries +10 is not 11/);
  expect(stdout).toContain('red #1: 1 failed, 1 passed');
  expect(JSON.parse((await farm.cli('tests', 'red', '1', '--json')).stdout)).toMatchObject({
    counts: { failed: 1, passed: 1, skipped: 0 },
    failed: [{ name: 'carries' }],
  });
});

test('a report that is left from the previous build is not counted', async () => {
  expect(await farm.build('stale')).toMatchObject({ result: 'success' });
  expect(await farm.build('stale')).toMatchObject({
    result: 'warnings',
    steps: [
      { tests: { passed: 0 }, text: expect.stringContaining('junit.xml is left from before this step') },
    ],
  });
  expect((await farm.cli('tests', 'stale')).stdout).toMatch(/left from before.*no test results$/s);
});

test("expand prints a factory's steps, and writes them into the file", async () => {
  const steps = 'steps:\n  - type: compile\n    command: [python, ./setup.py, build]';
  expect(await farm.cli('expand', 'recipe')).toMatchObject({ exitCode: 0, stdout: steps });
  expect(await farm.cli('expand', 'recip')).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('"recipe"'),
  });
  expect(await farm.cli('expand', 'recipe', '--write')).toMatchObject({ exitCode: 0 });
  expect(await readFile(join(farm.home, 'farm.yaml'), 'utf8')).toContain(
    `# the usual\n${steps.replace(/^/gm, '    ')}\n`,
  );
});

test('checkconfig explains bad options of commands', async () => {
  await farm.write(
    'bad.yaml',
    `workers: { w: { type: local, umask: 999 } }
builders:
  b:
    workers: w
    steps:
      - { command: x, logfiles: { stdio: a }, decodeRC: { one: success, 2: fine }, maxLogSize: 0, env: { A: { b: c } } }`,
  );
  const { stderr } = await farm.cli('checkconfig', join(farm.home, 'bad.yaml'));
  for (const part of [
    'octal mask',
    'cannot be named "stdio"',
    'an exit code',
    '"fine" is not',
    'at least 1kB',
    'list of folders',
  ])
    expect(stderr).toContain(part);
});
