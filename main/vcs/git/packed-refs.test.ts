import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { Mirror } from './mirror.ts';
import { isOlderGit } from './version.ts';

vi.stubEnv('GIT_CONFIG_GLOBAL', '/dev/null');

const hasReftable = !isOlderGit((await execa('git', ['--version'])).stdout, 45);

async function setUp() {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const origin = await TestRepository.create(join(home, 'origin'));
  const first = await origin.commit({ file: '1' });
  const folder = join(home, 'mirror');
  const open = (url = origin.folder) => new Mirror(url, folder, new AbortController().signal);
  return { home, origin, first, folder, open };
}

test('no file of a mirror is named after a branch or tag, and a pull request outlasts a rewrite', async () => {
  const { origin, first, folder, open } = await setUp();
  await origin.git('update-ref', 'refs/pull/1/head', first);
  await origin.git('branch', 'topic');
  const mirror = open();
  await mirror.refresh();
  await mirror.fetchPullRequest('refs/pull/1/head');
  await mirror.run(['gc', '--quiet']);

  await origin.git('branch', '--move', 'topic', 'topic/one');
  await origin.git('tag', '--message=First', 'v1');
  const { refs } = await mirror.refresh();
  expect([...refs.keys()]).toEqual(['refs/heads/main', 'refs/heads/topic/one', 'refs/tags/v1']);
  expect((await readdir(folder, { recursive: true })).join()).not.toMatch(/main|topic|v1/);
  for (const name of ['v1', 'refs/pull/1/head']) expect(await mirror.findCommit(name)).toBe(first);
});

test.for(['files', 'reftable'])(
  'a mirror of an earlier release, with its refs in %s, keeps the commits that only it has',
  async (format, { skip }) => {
    skip(format === 'reftable' && !hasReftable);
    const { origin, first, folder, open } = await setUp();
    const replaced = await origin.commit({ file: '2' });
    await execa('git', ['init', '--bare', folder], { env: { GIT_DEFAULT_REF_FORMAT: format } });
    await execa('git', ['--git-dir', folder, 'fetch', origin.folder, '+refs/heads/*:refs/heads/*']);
    await origin.git('reset', '--hard', first);

    const mirror = open();
    expect([...(await mirror.refresh()).refs]).toEqual([['refs/heads/main', first]]);
    expect(await mirror.findCommit(replaced)).toBe(replaced);
  },
);

test('a commit that is replaced between the listing and the fetch costs no refresh', async () => {
  const { home, origin, first, open } = await setUp();
  await origin.commit({ file: '2' });
  const server = `unset GIT_DIR; cd ${origin.folder}; [ ! -e ../listed ] || git update-ref HEAD ${first}; : >../listed; exec git upload-pack .`;
  await writeFile(join(home, 'serve'), server);
  vi.stubEnv('GIT_ALLOW_PROTOCOL', 'ext');
  onTestFinished(() => void vi.stubEnv('GIT_ALLOW_PROTOCOL', undefined));
  expect([...(await open(`ext::sh ${home}/serve`).refresh()).refs]).toEqual([['refs/heads/main', first]]);
});

test('a remote helper that lists no ids is still mirrored', async () => {
  const { home, origin, first, open } = await setUp();
  const helper = `#!/bin/sh
    while read -r command rest; do
      case $command in
        capabilities) printf 'import\\nrefspec refs/heads/*:refs/other/*\\n\\n' ;;
        list) printf '? refs/heads/main\\n\\n' ;;
        import) git --git-dir="$2/.git" fast-export --use-done-feature --refspec 'refs/heads/*:refs/other/*' main ;;
      esac
    done`;
  await writeFile(join(home, 'git-remote-other'), helper, { mode: 0o755 });
  const { PATH } = process.env;
  vi.stubEnv('PATH', `${home}:${PATH}`);
  onTestFinished(() => void vi.stubEnv('PATH', PATH));
  expect([...(await open(`other::${origin.folder}`).refresh()).refs]).toEqual([['refs/heads/main', first]]);
});
