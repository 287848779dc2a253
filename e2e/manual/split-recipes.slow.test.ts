import { mkdir, symlink } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { splitFarm } from '../../main/builds/split/split.fixture.ts';
import { ROOT } from '../support/farm.ts';
import { pages } from './pages.ts';

const NAMES = ['a', 'b', 'c', 'deep/a'];
const page = [...pages].find(([name]) => name.endsWith('split.md'))[1];

/** One test in each of four files, of which that in `b` fails. */
const suiteOf = (file: (name: string) => string, body: (id: string, value: number) => string) =>
  Object.fromEntries(NAMES.map((name) => [file(name), body(name.replace('/', '_'), name === 'b' ? 2 : 1)]));

const forVitest = (id: string, value: number) =>
  `import { expect, test } from 'vitest';\ntest('case_${id}', () => expect(${value}).toBe(1));`;

const PROJECTS: Record<string, Record<string, string>> = {
  'node:test': suiteOf(
    (name) => `test/${name}.test.js`,
    (id, value) => `require('node:test')('case_${id}', () => require('node:assert').equal(${value}, 1));`,
  ),
  Vitest: suiteOf((name) => `test/${name}.test.js`, forVitest),
  'Vitest, with nested packages': {
    'vitest.config.mjs': /```js\n(.*?)```/s.exec(page)[1],
    ...suiteOf((name) => `${name.replace(/\w+$/, 'test/$&')}.test.js`, forVitest),
  },
  Jest: suiteOf(
    (name) => `test/${name}.test.js`,
    (id, value) => `test('case_${id}', () => expect(${value}).toBe(1));`,
  ),
  pytest: suiteOf(
    (name) => `tests/test_${name.replace('/', '_')}.py`,
    (id, value) => `def test_case_${id}():\n    assert ${value} == 1\n`,
  ),
  Go: {
    'go.mod': 'module example.org/widget\n\ngo 1.19\n',
    ...suiteOf(
      (name) => `${name}/x_test.go`,
      (id, value) =>
        `package x\nimport "testing"\nfunc Test_case_${id}(t *testing.T) { if ${value} != 1 { t.Fail() } }\n`,
    ),
  },
};

test.each(Object.keys(PROJECTS))(
  'the recipe for %s runs each test once, on several workers',
  async (runner) => {
    const [, recipe] = /```yaml\n(.*?)```/s.exec(page.slice(page.indexOf(`### ${runner}\n`)));
    const { farm, origin } = await splitFarm({
      builder: {
        env: { GOFLAGS: '-buildvcs=false', npm_config_update_notifier: 'false' },
        steps: [{ type: 'checkout' }, ...parse(recipe)],
      },
    });
    // Node finds the packages in a folder above those of the workers.
    if (runner.startsWith('Vitest'))
      await symlink(join(ROOT, 'node_modules'), join(farm.folder, 'node_modules'));
    if (runner === 'Jest') {
      await mkdir(join(farm.folder, 'node_modules'));
      const env = { HOME: userInfo().homedir };
      await execa('npm', ['install', '--no-audit', '--prefer-offline', 'jest@30.5.2', 'jest-junit@17.0.0'], {
        cwd: farm.folder,
        env,
      });
    }
    await origin.commit({ 'package.json': '{}', ...PROJECTS[runner] });

    const build = await farm.build('suite');
    const tests = await farm.list<{ name: string; status: string }>('/builders/suite/builds/1/tests');
    expect(
      tests.map(({ name, status }) => `${/case_(\w+)/.exec(name)?.[1]} ${status}`).sort(),
      await farm.text(build, 'test'),
    ).toEqual(['a passed', 'b failed', 'c passed', 'deep_a passed']);
    expect(build.steps[1]).toMatchObject({ result: 'failure', hasIncompleteTests: false });
    expect(build.parts.filter(({ files }) => files > 0).length).toBeGreaterThan(1);
  },
  300_000,
);
