import { cp, readdir } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { summarize } from '../../../main/parsers/parsing.fixture.ts';
import { TestFarm } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';
import * as projects from './toolchain-projects.fixture.ts';

const DEBIAN_MAVEN = '/usr/share/maven-repo';

// Debian's tools come first: version managers keep theirs in the real home folder.
const env = {
  PATH: [dirname(process.execPath), '/usr/bin', process.env.PATH].join(delimiter),
  CARGO_HOME: null,
  CARGO_NET_OFFLINE: 'true',
  GOPROXY: 'off',
  npm_config_offline: 'true',
  npm_config_update_notifier: 'false',
};

let farm: TestFarm;

beforeAll(async () => {
  farm = await (await TestFarm.create()).start('workers: { here: { type: local } }');
});
afterAll(() => farm.dispose());

/** Makes a farm of one builder, for a repository of these files. */
async function setUp(name: string, files: Record<string, string>, builder: object, rest = {}) {
  const repository = await TestRepository.create(join(farm.folder, 'repositories', name));
  await repository.commit(files);
  await farm.reconfigure(
    JSON.stringify({
      repositories: { [name]: { type: 'git', url: repository.folder, pollInterval: 0 } },
      workers: { here: { type: 'local' } },
      builders: { [name]: { workers: 'here', env, ...builder } },
      ...rest,
    }),
  );
  return repository;
}

async function findings(name: string) {
  const build = await farm.buildWhen(name, 1);
  const tests = await farm.list(`/builders/${name}/builds/1/tests`);
  return {
    ...build,
    results: build.steps.map((step) => `${step.name} ${step.result}`).join(', '),
    summary: summarize(tests),
    named: (test: string) => tests.find((each) => each.name === test),
    diagnostics: await farm.list(`/builders/${name}/builds/1/diagnostics`),
  };
}

async function build(name: string, files: Record<string, string>, builder: object) {
  await setUp(name, files, builder);
  await farm.force(name);
  return findings(name);
}

test('autoconf, with Automake and Check', async () => {
  const factory = { type: 'autoconf', reconf: true, configureEnv: { CC: 'gcc' } };
  const { results, summary, named, diagnostics } = await build('autoconf', projects.autotools, { factory });
  expect(results).toBe(
    'checkout success, autoreconf success, configure success, compile warnings, test failure',
  );
  expect(summary).toEqual([
    'failed : broken.sh',
    'failed sums: carries',
    'failed sums: crashes',
    'passed : smoke.sh',
    'passed sums: adds',
    'skipped : skipped.sh',
  ]);
  expect(named('broken.sh')).toMatchObject({ message: 'exit status: 3', hasOutput: true });
  expect(diagnostics).toMatchObject([{ file: 'widget.c', line: 2, column: 7 }]);
});

test("a quick build, with Automake's serial harness", async () => {
  const configure = projects.autotools['configure.ac'].replace('foreign', 'foreign serial-tests');
  const files = {
    ...projects.autotools,
    'configure.ac': configure,
    'tests/Makefile.am': projects.serialTests,
  };
  const { summary } = await build('serial', files, { factory: { type: 'quick', reconf: true } });
  expect(summary).toEqual(['failed sums: carries', 'failed sums: crashes', 'passed sums: adds']);
});

test('cmake', async () => {
  const { results, summary, named } = await build('cmake', projects.cmake, { factory: 'cmake' });
  expect(results).toBe('checkout success, configure success, compile warnings, test failure');
  expect(summary).toEqual(['failed : carries', 'passed : adds', 'skipped : divides']);
  expect(named('carries').message).toBe('10 is not 11');
});

test('cpan', async () => {
  const { summary, properties, named } = await build('cpan', projects.perl, { factory: 'cpan' });
  expect(summary.filter((line) => !line.startsWith('passed'))).toEqual([
    'failed : t/dies.t',
    'failed t/sums.t › signs: minus',
    'failed t/sums.t: carries',
    'skipped : t/network.t',
    'skipped t/sums.t: test 3',
  ]);
  expect(named('minus').hasOutput).toBe(true);
  expect(properties).toMatchObject({ 'tests-total': 7, 'tests-passed': 5, 'tests-failed': 2 });
});

test('prove', async () => {
  const steps = [{ type: 'checkout' }, { type: 'test', command: 'prove -l' }];
  const { summary } = await build('prove', projects.perl, { steps });
  expect(summary).toEqual([
    'failed : t/dies.t',
    'failed : t/sums.t',
    'passed : t/load.t',
    'skipped : t/network.t',
  ]);
});

const trial = { type: 'trial', buildpython: 'python3', trial: 'trial3' };
const TRIAL_TESTS = [
  'failed widget.test.test_sums.Sums: test_carries',
  'failed widget.test.test_sums.Sums: test_crashes',
  'passed widget.test.test_shapes.Shapes: test_round',
  'passed widget.test.test_sums.Sums: test_adds',
  'skipped widget.test.test_sums.Sums: test_divides',
];

test('trial', async () => {
  const factory = { ...trial, tests: 'widget.test', randomly: true };
  const { summary, named } = await build('trial', projects.twisted, { factory });
  expect(summary).toEqual(TRIAL_TESTS);
  expect(named('test_crashes').message).toBe("builtins.KeyError: 'widget'");
});

test("distutils, with trial's own reporter", async () => {
  const factory = { type: 'distutils', python: 'python3', test: 'python3 -m twisted.trial widget.test' };
  expect((await build('distutils', projects.twisted, { factory })).summary).toEqual(TRIAL_TESTS);
});

test('trial, with the tests that a changed file names', async () => {
  const repository = await setUp(
    'names',
    projects.twisted,
    { factory: { ...trial, useTestCaseNames: true, quick: true } },
    { schedulers: { commits: { type: 'change', builders: 'names', treeStableTimer: 0 } } },
  );
  await farm.client.post('/repositories/names/poll');
  await repository.commit({
    'widget/shapes.py': `${projects.twisted['widget/shapes.py']}SIDES = 0\n`,
    README: '',
  });
  await farm.client.post('/repositories/names/poll');
  expect((await findings('names')).summary).toEqual(['passed widget.test.test_shapes.Shapes: test_round']);
});

test('pytest', async () => {
  const { summary, named } = await build('pytest', projects.python, { factory: 'pytest' });
  expect(summary).toEqual([
    'failed test_sums: test_carries',
    'passed test_sums: test_adds',
    'skipped test_sums: test_divides',
  ]);
  expect(named('test_carries').message).toBe('assert (9 + 1) == 11');
});

test('pyflakes and pylint', async () => {
  const steps = Object.entries({ pyflakes: 'pyflakes3', pylint: 'pylint' }).flatMap(([type, program]) => [
    { type, command: `${program} untidy.py` },
    { type, command: `${program} untidy.py wrong.py` },
  ]);
  const { results, properties } = await build('lint', projects.python, {
    steps: [{ type: 'checkout' }, ...steps],
  });
  expect(results).toBe(
    'checkout success, pyflakes warnings, pyflakes-2 failure, pylint warnings, pylint-2 failure',
  );
  expect(properties).toMatchObject({
    'pyflakes-undefined': 1,
    'pyflakes-total': 2,
    'pylint-error': 1,
    'pylint-total': 2,
  });
});

test('go', async () => {
  const { summary, named } = await build('go', projects.go, { factory: 'go' });
  expect(summary).toEqual([
    'failed : example.org/widget/broken',
    'failed example.org/widget/exits: TestExits',
    'failed example.org/widget: TestCarries',
    'failed example.org/widget: TestSigns/minus',
    'passed example.org/widget: TestAdds',
    'passed example.org/widget: TestSigns/plus',
    'skipped example.org/widget: TestDivides',
  ]);
  expect(named('TestCarries').message).toBe('widget_test.go:4: 10 is not 11');
});

test('cargo', async () => {
  const { summary, properties, diagnostics } = await build('cargo', projects.rust, { factory: 'cargo' });
  expect(summary).toEqual([
    'failed : carries',
    'passed : adds',
    'passed : round',
    'passed src/lib.rs: twice (line 1)',
    'skipped : divides',
  ]);
  expect(properties['warnings-count']).toBe(1);
  expect(diagnostics).toMatchObject([{ file: 'src/lib.rs', line: 5, column: 9 }]);
});

test('npm', async () => {
  const { results, summary, named } = await build('npm', projects.node, { factory: 'npm' });
  expect(results).toBe('checkout success, install success, compile success, test failure');
  expect(summary).toEqual(['failed sums: carries', 'passed sums: adds', 'skipped sums: divides']);
  expect(named('carries').message).toBe('10 is not 11');
});

test("maven, with Debian's plugins", async () => {
  const local = join(farm.folder, 'maven-repository');
  await cp(DEBIAN_MAVEN, local, { recursive: true, dereference: true });
  const flags = ['--offline', `-Dmaven.repo.local=${local}`];
  for (const plugin of ['resources', 'compiler', 'surefire']) {
    const versions = await readdir(join(local, 'org/apache/maven/plugins', `maven-${plugin}-plugin`));
    flags.push(
      `-D${plugin}.version=${versions.sort(new Intl.Collator('en', { numeric: true }).compare).at(-1)}`,
    );
  }
  const { summary, named, diagnostics } = await build('maven', projects.maven, {
    factory: { type: 'maven', flags },
  });
  expect(summary).toEqual([
    'failed SumsTest: carries',
    'passed SumsTest: adds',
    'passed SumsTest: settles',
    'skipped SumsTest: divides',
  ]);
  expect(named('settles').flaky).toBe(true);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({ file: expect.stringMatching(/SumsTest.java$/), line: 3 }),
  );
}, 240_000);

test('a report of 100,000 tests', async () => {
  const cases = Array.from({ length: 100_000 }, (_, index) => `<testcase name="t${index}"/>`).join('\n');
  const files = { 'saved.xml': `<testsuite>${cases}<testcase name="last"><failure/></testcase></testsuite>` };
  const steps = [
    { type: 'checkout' },
    { type: 'test', command: 'cp saved.xml junit.xml', reports: 'junit.xml' },
  ];
  const { steps: finished, named } = await build('large', files, { steps });
  expect(finished[1].text).toBe('1 failed, 100000 passed');
  expect(named('last').status).toBe('failed');
});
