// Each file in `workflows` prints lines that begin with "> ", and its comments say which:
//   #> a line that GitHub's docs call for, and that Headrace and act both print
//   #headrace> a line that they call for, and that act does not print
//   #act> a line that only act prints. A comment above it says what the docs have instead.
// The line "passed" or "failed" stands for the workflow's result. The order of the lines is not compared.
// Jobs run one at a time on act, where those of a matrix share their state.
// A step that prints such a line must pass, since act may drop the output of a step that fails.
import { cp, readdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { BuildHarness } from '../../main/builds/build-harness.fixture.ts';
import { isPass } from '../../main/model/result.ts';
import { Act } from '../support/act.ts';
import { TestRepository } from '../support/git-repository.ts';
import { startSshd } from '../support/sshd.ts';

const WORKFLOWS = join(import.meta.dirname, 'workflows');
const SECRET = 'a-secret-value';

const sshd = await startSshd({ env: { PATH: `${dirname(process.execPath)}:/usr/bin:/bin` } });
afterAll(() => sshd.stop());
const farm = await BuildHarness.forFile();
const act = await Act.install(farm.folder);

const origin = await TestRepository.create(join(farm.folder, 'acme', 'widget'));
for (const folder of ['workflows', 'actions'])
  await cp(join(import.meta.dirname, folder), join(origin.folder, '.github', folder), { recursive: true });
await origin.git('remote', 'add', 'origin', 'https://github.com/acme/widget');
await origin.commit({ 'data/one.txt': 'one\n', 'data/two.txt': 'two\n' });

const { port, user, identityFile, fingerprint: hostKey } = sshd;
const access = { type: 'ssh', host: '127.0.0.1', port, user, identityFile, hostKey };
const pipeline = { files: '.github/workflows/*.yml', allow: '**', secrets: { key: { branches: 'main' } } };
farm.env.KEY = SECRET;
await farm.start(
  JSON.stringify({
    workers: { remote: { ...access, baseDir: join(farm.folder, 'work') } },
    secrets: { key: { env: 'KEY' } },
    properties: { COLOUR: 'blue' },
    repositories: { widget: { type: 'git', url: origin.folder, pollInterval: 0, pipeline } },
  }),
);

async function expectedOf(runner: 'headrace' | 'act', name: string): Promise<string[]> {
  const text = await readFile(join(WORKFLOWS, `${name}.yml`), 'utf8');
  return [...text.matchAll(new RegExp(`^ *#(?:${runner})?> (.*)`, 'gm'))].map(([, line]) => line).sort();
}

function linesOf(output: string, passed: boolean): string[] {
  const printed = [...output.matchAll(/^> (.*)/gm)].map(([, line]) => line.trimEnd());
  return [...printed, passed ? 'passed' : 'failed'].sort();
}

const names = (await readdir(WORKFLOWS)).map((file) => file.replace(/\.yml$/, ''));

describe.each(names.filter((name) => !name.startsWith('called-')))('the workflow "%s"', (name) => {
  test('does on an SSH worker what the docs say', async () => {
    const { builds, result } = await farm.finished(await farm.force(`widget/${name}`));
    const logs = [];
    for (const build of builds)
      for (const step of (await farm.show(build)).steps)
        if (step.logs.some((log) => log.name === 'stdio')) logs.push(await farm.text(build, step.name));
    expect(linesOf(logs.join('\n'), isPass(result))).toEqual(await expectedOf('headrace', name));
  });

  test('does the same on act, apart from the differences that it explains', async () => {
    const flags = ['--json', `--secret=KEY=${SECRET}`, '--var=COLOUR=blue', '--concurrent-jobs=1'];
    const { passed, output } = await act.push(origin.folder, `${name}.yml`, { flags });
    const entries = output.split('\n').flatMap((line) => (line.startsWith('{') ? JSON.parse(line) : []));
    const printed = entries.filter((entry) => entry.raw_output).map(({ msg }) => msg);
    expect(linesOf(printed.join('\n'), passed)).toEqual(await expectedOf('act', name));
  });
});
