import * as fs from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TestRepository } from '../../e2e/support/git-repository.ts';
import { BuildHarness } from '../builds/build-harness.fixture.ts';
import { isTag } from '../model/source/tag.ts';

/** What a build may do in its folder. */
const LEFTOVERS = {
  'edits of tracked files':
    'echo x >>a.txt; printf "B\\n" >src/b.txt; chmod +x c.sh; rm -r docs; ln -s src docs',
  'a sparse checkout': 'git sparse-checkout set --sparse-index src',
  'index flags': `git update-index --assume-unchanged a.txt; git update-index --skip-worktree src/b.txt
    echo x >a.txt; rm src/b.txt; git update-index --split-index`,
  'staged and committed files':
    'echo x >new; git add new; git commit -m Own; echo x >newer; git add -N newer',
  config: `git config core.autocrlf true; git config core.fileMode false; git config core.worktree ..
    git remote set-url origin /elsewhere; git remote add other /other; git config core.abbrev 20`,
  'a broken config': 'echo "[" >.git/config',
  'hooks and info files': `echo 'exit 1' >.git/hooks/pre-commit; echo '*' >.git/info/exclude
    echo '* eol=crlf' >.git/info/attributes; rm a.txt; git checkout a.txt`,
  'untracked attributes': `echo '* eol=crlf' >src/.gitattributes; rm src/b.txt`,
  'replaced history': 'git replace --graft HEAD; git rev-parse HEAD >.git/info/grafts; git notes add -m Note',
  'a shallow history, collected': `git fetch --depth=1 origin; git rev-parse HEAD >>.git/shallow
    git reflog expire --expire=now --all; git gc --prune=now`,
  'other refs': `git tag stale; git tag -f v1 HEAD; git branch -f extra; git update-ref -d refs/remotes/origin/main
    git update-ref refs/remotes/origin/stale HEAD; git pack-refs --all`,
  'a stash and a work tree':
    'echo x >>a.txt; git stash; git worktree add --force "$(mktemp -d ../tree.XXXX)" HEAD',
  'a merge in progress': `git checkout -b one; echo 1 >a.txt; git commit -am 1; git checkout -b two HEAD^
    echo 2 >a.txt; git commit -am 2; git merge one`,
  'a rebase and a bisection in progress': 'git bisect start; git rebase --root --exec false',
  'another branch': 'git checkout --force origin/side',
  'submodules of its own': 'git submodule update --init; echo x >libs/one/lib.c; git -C libs/one tag stale',
  'absorbed submodules': 'git submodule absorbgitdirs; git -C libs/one checkout --orphan none',
  'an edit in .git that keeps its size and time': `cp -p .git/config kept; sed s/origin/nigiro/ kept >.git/config
    touch -r kept .git/config; rm kept`,
  'an empty folder in .git': 'mkdir .git/rebase-merge',
  locks: 'touch .git/index.lock .git/HEAD.lock .git/config.lock .git/packed-refs.lock',
  'a moved .git': 'mv .git "$(mktemp -d ../git.XXXX)/.git"; ln -s /nowhere .git',
};

const ANSWERS = `
  git rev-parse HEAD --symbolic-full-name HEAD '@{upstream}'
  git for-each-ref --format='%(refname) %(objectname) %(symref)'
  git log --all --topo-order --format='%h %p %N'
  git describe --always --dirty
  git status --porcelain=2 --branch --untracked-files=no; git status | grep -ci 'rebas\\|bisect\\|merg\\|sparse'
  git diff --stat origin/main...HEAD
  git ls-files --stage -v --eol
  git stash list; git worktree list | wc -l; git fsck --no-dangling --no-progress
  git config --local --list | grep -v '^submodule\\..*\\.url' | sort
  ls .git/hooks .git/info; cat .git/info/exclude
  git ls-files -z | xargs -0 sh -c 'find "$@" -name .git -prune -o -type f -exec cksum {} + -o -printf "%p %y %l\\n"' sh | sort
  git ls-files -z | xargs -0 stat -c '%n %a'
  git submodule status
  [ -z "$(git submodule status)" ] || git -C libs/one for-each-ref refs/tags refs/remotes`;

const farm = await BuildHarness.forFile();
const gitconfig = join(farm.folder, '.gitconfig');
const configureGit = (autocrlf: boolean) =>
  fs.writeFileSync(
    gitconfig,
    `[user]\nname = b\nemail = b@example.org\n[protocol "file"]\nallow = always\n[core]\nautocrlf = ${autocrlf}\n`,
  );
configureGit(false);

async function sh(cwd: string, script: string): Promise<string> {
  const env = { ...farm.env, GIT_CEILING_DIRECTORIES: join(cwd, '..') };
  return (await execa('sh', ['-c', `exec 2>&1; ${script}`], { cwd, env, reject: false })).stdout;
}

const library = await TestRepository.create(join(farm.folder, 'library'));
await library.commit({ 'lib.c': '1\n' });
const origin = await TestRepository.create(join(farm.folder, 'origin'));
await origin.commit({ 'a.txt': 'a\n', 'src/b.txt': 'b\n', 'c.sh': 'c\n', 'docs/d.txt': 'd\n' });
await origin.git('tag', '-am', 'One', 'v1');
await origin.git('switch', '-c', 'side');
await origin.commit({ '.gitattributes': '*.txt eol=crlf\n', 'docs/d.txt': null, 'libs/one/own.c': '' });
await origin.git('switch', 'main');
await sh(origin.folder, 'git submodule add ../library libs/one');
await origin.commit({ 'a.txt': 'a\na\n' });

/** What may happen elsewhere between two builds. */
const EVENTS = {
  nothing: () => Promise.resolve(),
  'a commit': () => origin.commit({ 'src/b.txt': `${++count}\n` }),
  'a forced push': () => origin.git('commit', '--amend', '-m', `Amended ${++count}`),
  'a moved tag': () => origin.git('tag', '-fam', `Moved ${++count}`, 'v1'),
  'a branch that becomes a folder of branches, or back': () =>
    sh(origin.folder, 'git branch -m fix fix/it || git branch -m fix/it fix || git branch fix'),
  "a change to the worker's line ends": () => Promise.resolve(configureGit(++count % 2 === 0)),
};
let count = 0;

const OPTIONS = {
  plain: {},
  nested: { submodules: true },
  fetching: { fetch: 'worker' },
  copied: { mode: 'copy', submodules: true },
};
const builders = Object.entries(OPTIONS).map(([name, options]) => [
  name,
  { workers: 'w', steps: [{ type: 'checkout', ...options }] },
]);
const configWith = (name: keyof typeof OPTIONS) =>
  JSON.stringify({
    workers: { w: { type: 'local' } },
    repositories: { app: { type: 'git', url: origin.folder, pollInterval: 0 } },
    builders: { b: Object.fromEntries(builders)[name] },
  });
await farm.start(configWith('plain'));
const folder = join(farm.home, 'workers/w/b/build');

async function expectFreshClone(options: keyof typeof OPTIONS, branch: string): Promise<void> {
  await farm.reconfigure(configWith(options));
  const build = await farm.build('b', { branch });
  expect(build).toMatchObject({ result: 'success' });
  // Starting again in an empty folder would cost an incremental build its files.
  expect((await farm.rows(build, 'checkout')).join('\n')).not.toContain('Trying again');

  const fresh = join(farm.folder, 'fresh');
  const flag = 'submodules' in OPTIONS[options] ? '--recurse-submodules' : '';
  const clone = `git clone ${flag} ${origin.folder} fresh`;
  const atTag = `${clone}; git -C fresh checkout --detach ${branch} ${flag}`;
  await sh(farm.folder, `rm -rf fresh; ${isTag(branch) ? atTag : `${clone} --branch ${branch}`}`);
  const [expected, found] = await Promise.all([sh(fresh, ANSWERS), sh(folder, ANSWERS)]);
  expect(expected).toContain('refs/remotes/origin/side');
  expect(found).toBe(expected);
}

const keyOf = <Table extends object>(table: Table) =>
  fc.constantFrom(...(Object.keys(table) as (keyof Table)[]));

test.each(Object.keys(LEFTOVERS))(
  'after a build that leaves %s, the checkout is a fresh clone',
  async (name) => {
    if (!fs.existsSync(folder)) await expectFreshClone('plain', 'main');
    await sh(folder, LEFTOVERS[name]);
    await expectFreshClone('plain', 'main');
  },
);

test('whatever builds, commits and settings came before, the checkout is a fresh clone', async () => {
  const round = fc.record({
    leftovers: fc.array(keyOf(LEFTOVERS), { maxLength: 3 }),
    event: keyOf(EVENTS),
    options: keyOf(OPTIONS),
    branch: fc.constantFrom('main', 'side', 'refs/tags/v1'),
  });
  fs.mkdirSync(folder, { recursive: true });
  // Each run starts where the last one ended, so a failure cannot be shrunk.
  await fc.assert(
    fc.asyncProperty(round, async ({ leftovers, event, options, branch }) => {
      for (const name of leftovers) await sh(folder, LEFTOVERS[name]);
      await EVENTS[event]();
      await expectFreshClone(options, branch);
    }),
    { numRuns: 60, endOnFailure: true },
  );
}, 600_000);

test('a .git that builds have left alone is not made again', async () => {
  await expectFreshClone('plain', 'main');
  await farm.build('b', { branch: 'main' });
  const timeOf = () => fs.statSync(join(folder, '.git/config')).ctimeMs;
  const before = timeOf();
  await sh(folder, 'git status; echo x >>a.txt; rm src/b.txt');
  await expectFreshClone('plain', 'main');
  expect(timeOf()).toBe(before);
});

test('untracked files stay, and tracked files that are unchanged keep their times', async () => {
  await expectFreshClone('plain', 'main');
  await sh(folder, 'mkdir -p out; touch out/.gitattributes src/b.o; git status; git tag stale');
  const timeOf = () => fs.statSync(join(folder, 'a.txt')).mtimeMs;
  const before = timeOf();
  await EVENTS['a commit']();
  await expectFreshClone('plain', 'main');
  expect(timeOf()).toBe(before);
  expect(['out/.gitattributes', 'src/b.o'].filter((path) => !fs.existsSync(join(folder, path)))).toEqual([]);
});
