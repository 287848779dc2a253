import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { sharedFarm } from '../../support/farm-fixture.ts';
import { ROOT } from '../../support/farm.ts';
import { printed } from '../../support/gate.ts';
import { TestRepository } from '../../support/git-repository.ts';

const farm = await sharedFarm();
const seed = await TestRepository.create(join(farm.folder, 'seed'));
await seed.commit({ 'a.c': 'good\n', '.gitignore': '*.o\n' });
const origin = join(farm.folder, 'origin.git');
await seed.git('clone', '--bare', '.', origin);
await farm.start(`
workers: { here: { type: local } }
repositories: { widget: { type: git, url: ${origin}, pollInterval: 0 } }
schedulers: { pushes: { type: change, importantFiles: '*.c', builders: check, treeStableTimer: 1h } }
builders:
  check:
    workers: here
    steps:
      - type: checkout
      - { name: check, command: 'cat *.c; if grep -q slow a.c; then sleep 600; fi; ! grep -q bad *.c' }`);

const options = (cwd: string) => ({ cwd, env: farm.env, extendEnv: false, reject: false, all: true });
const cli = (cwd: string, ...args: string[]) =>
  execa(process.execPath, [join(ROOT, 'dist/headrace.cjs'), ...args], options(cwd));
const tries = async () => (await farm.client.get('/try')).recent;

async function clone(name: string) {
  await seed.git('clone', '--quiet', origin, join(farm.folder, name));
  return TestRepository.create(join(farm.folder, name));
}

test('--committed leaves out what is edited, staged or untracked', async () => {
  const mine = await clone('committed');
  await mine.commit({ 'a.c': 'better\n' });
  await writeFile(join(mine.folder, 'staged.c'), 'bad\n');
  await mine.git('add', '.');
  for (const name of ['a.c', 'new.c']) await writeFile(join(mine.folder, name), 'bad\n');

  expect((await cli(mine.folder, 'try', '--committed', '--wait')).exitCode).toBe(0);
  expect(await farm.text((await tries())[0].builds[0], 'check')).toBe('better\n');
  expect(await mine.git('status', '--short')).toBe(' M a.c\nA  staged.c\n?? new.c');
});

test("--watch replaces its own try after a save, leaves another's alone, and ends with Ctrl-C", async () => {
  const mine = await clone('watched');
  const before = (await tries())[0]?.id ?? 0;
  const save = (text: string) => writeFile(join(mine.folder, 'a.c'), text);
  // A try may catch a file half written, and is then replaced in its turn.
  const tryOf = (text: string) =>
    farm.until(async () => {
      const [{ id = 0, builds = [] } = {}] = await tries();
      const isIt =
        id > before && builds[0] && String(await farm.bytes(`/buildsets/${id}/patch`)).includes(text);
      return isIt && { id, build: builds[0] };
    });
  await save('slow one\n');
  const watching = cli(mine.folder, 'try', '--watch');
  onTestFinished(() => void watching.kill('SIGKILL'));
  const first = await tryOf('slow one');
  await printed(farm, first.build, 'check', 'slow one');
  const { buildset: other } = await farm.client.post('/try', { patch: '' });

  await save('slow two\n');
  expect((await farm.finished(first.id)).result).toBe('cancelled');
  expect((await farm.finished(other)).result).toBe('success');
  const second = await tryOf('slow two');
  watching.kill('SIGINT');
  expect((await watching).exitCode).toBe(130);
  expect((await farm.finished(second.id)).result).toBe('cancelled');
});

test("a pre-push hook tries what is pushed, stops a push that fails, and runs the user's own hook", async () => {
  const mine = await clone('pushing');
  const push = (...args: string[]) => execa('git', ['push', ...args], options(mine.folder));
  const [hook, heard] = ['hooks/pre-push', 'heard'].map((path) => join(mine.folder, '.git', path));
  const own = `#!/bin/sh\n{ echo "$1"; cat; } >${heard}\n! grep -q refs/heads/banned ${heard}\n`;
  await writeFile(hook, own, { mode: 0o755 });
  expect((await cli(mine.folder, 'hook', 'install', '--pre-push')).stdout).toContain('git push --no-verify');

  const good = await mine.commit({ 'a.c': 'fine\n' });
  const bad = await mine.commit({ 'a.c': 'bad\n' });
  await writeFile(join(mine.folder, 'a.c'), 'mended, but not committed\n');
  expect(await push()).toMatchObject({ exitCode: 1, all: expect.stringContaining('git push --no-verify') });
  expect(await readFile(heard, 'utf8')).toMatch(new RegExp(`^origin\nrefs/heads/main ${bad} \\S+ \\w+\n$`));

  expect((await push('origin', `${good}:main`)).exitCode).toBe(0);
  const [passed] = await tries();
  expect(passed).toMatchObject({ result: 'success', branch: 'main', reason: 'push of main' });
  expect(await mine.git('ls-remote', 'origin', 'main')).toContain(good);

  await mine.git('reset', '--hard', good);
  await mine.commit({ README: 'words\n' });
  expect(await push()).toMatchObject({ exitCode: 0, all: expect.stringContaining('builds nothing') });
  expect((await push('origin', `${bad}:refs/heads/banned`)).exitCode).toBe(1);
  expect((await push('--no-verify', 'origin', `${bad}:refs/heads/topic`)).exitCode).toBe(0);
  expect((await push('origin', ':topic')).exitCode).toBe(0);
  expect((await tries())[0].id).toBe(passed.id);

  await cli(mine.folder, 'hook', 'remove');
  expect(await readFile(hook, 'utf8')).toBe(own);
});
