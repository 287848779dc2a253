import { mkdir, symlink } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, expect, test } from 'vitest';
import { BuildHarness } from '../../../main/builds/build-harness.fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { PROJECTS, type RunnerProject } from './runner-projects.fixture.ts';

const farm = await BuildHarness.forFile();
const packages = join(farm.folder, 'packages');

const PLAIN = { NO_COLOR: '1', FORCE_COLOR: null };
const COLOURED = { NO_COLOR: null, FORCE_COLOR: '1', CLICOLOR_FORCE: '1', TERM: 'xterm', CI: 'true' };
const env = {
  // Debian's tools come first: version managers keep theirs in the real home folder.
  PATH: [
    dirname(process.execPath),
    join(packages, 'node_modules/.bin'),
    join(ROOT, 'node_modules/.bin'),
    '/usr/bin',
    '/bin',
  ].join(delimiter),
  GOFLAGS: '-buildvcs=false',
  GOPROXY: 'off',
};

beforeAll(async () => {
  await mkdir(join(packages, 'node_modules'), { recursive: true });
  await execa('npm', ['install', '--no-audit', '--prefer-offline', 'jest@30.5.2', 'mocha@11.8.0'], {
    cwd: packages,
    env: { HOME: userInfo().homedir },
  });
  // A test file finds Vitest in a folder above the worker's.
  await symlink(join(ROOT, 'node_modules'), join(farm.folder, 'node_modules'));
  await farm.start('workers: { here: { type: local } }');
}, 300_000);

/** Runs the project's tests in three ways, each as a step of one build. */
async function build(builder: string, { files, prepare, command, verbose = '', colour = '' }: RunnerProject) {
  const repository = await TestRepository.create(join(farm.folder, 'repositories', builder));
  await repository.commit({ 'package.json': '{}', ...files });
  const steps = [
    { type: 'checkout' },
    { name: 'prepare', command: prepare ?? 'true' },
    { type: 'test', name: 'plain', command, env: PLAIN },
    { type: 'test', name: 'coloured', command: `${command} ${colour}`, env: COLOURED, usePty: true },
    { type: 'test', name: 'verbose', command: `${command} ${verbose}`, env: PLAIN },
  ];
  await farm.reconfigure(
    JSON.stringify({
      repositories: { [builder]: { type: 'git', url: repository.folder, pollInterval: 0 } },
      workers: { here: { type: 'local' } },
      builders: { [builder]: { workers: 'here', env, steps } },
    }),
  );
  return farm.build(builder);
}

test.each(Object.entries(PROJECTS))(
  '%s gives its counts, and its failure with the assertion, file and line',
  async (runner, project) => {
    const builder = runner.replace(/\W/g, '');
    const done = await build(builder, project);
    const tests = await farm.list(`/builders/${builder}/builds/1/tests`);
    const [file, source] = Object.entries(project.files).find(([, text]) => text.includes('carries!'));
    const line = source.split('\n').findIndex((text) => text.includes('carries!')) + 1;

    for (const step of done.steps.slice(2)) {
      const log = await farm.text(done, step.name);
      const counts = (step.name === 'verbose' ? undefined : project.briefCounts) ?? { passed: 1, skipped: 1 };
      expect(step, log).toMatchObject({
        result: 'failure',
        hasIncompleteTests: false,
        tests: { failed: 1, ...counts },
      });
      expect(
        tests.filter((each) => each.step === step.name && each.status === 'failed'),
        log,
      ).toMatchObject([
        { name: expect.stringMatching(/carries$/), message: expect.stringContaining('11'), file, line },
      ]);
    }
    const named = tests.filter(({ step }) => step === 'verbose');
    expect(
      named.map(({ status, name }) => `${status} ${/adds|carries|divides/i.exec(name)}`.toLowerCase()),
    ).toEqual(['failed carries', 'passed adds', 'skipped divides']);
    expect(new Set(tests.filter(({ status }) => status === 'failed').map(({ suite }) => suite)).size).toBe(1);
    if (!project.lacksColour) expect(await farm.text(done, 'coloured')).toContain('\u001b[');
  },
  300_000,
);
