import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TreeCopier } from './tree-copier.ts';

const TREE = `mkdir -p one/deep two; echo 1 >one/same; echo 2 >two/same; echo 3 >one/deep/file; echo 4 >top
  ln -s top link; touch -d 2020-01-01 one/same two/same`;

const EDITS = [
  'echo 5 >top',
  'echo $$ | tail -c 2 >one/same; touch -d 2020-01-01 one/same',
  'chmod 400 top',
  'chmod 500 one',
  'mv one swap && mv two one && mv swap two',
  'mv one/same swap && mv two/same one/same && mv swap two/same',
  'rm -rf two; echo file >two',
  'rm -rf top; mkdir top; touch top/inner',
  'rm -rf one/deep; ln -s ../two one/deep',
  'ln -sfn one link',
  'mkdir -p out/empty; touch one/built.o "$(printf "not-\\377")"',
  'rm -f one/deep/file',
];

const LISTING = `{ find . -printf '%p %y %m %l\\n'; find . -type f -exec cksum {} +; } | sort`;

function setUp(options = {}) {
  const root = fs.mkdtempSync(join(tmpdir(), 'headrace-'));
  const sh = (folder: string, script: string) =>
    execFileSync('sh', ['-c', `exec 2>/dev/null; ${script}; true`], {
      cwd: join(root, folder),
      encoding: 'latin1',
    });
  onTestFinished(() => void sh('.', `chmod -R u+w .; rm -r ${root}`));
  fs.mkdirSync(join(root, 'source'));
  sh('source', TREE);
  const copier = new TreeCopier();
  return { root, sh, copy: () => copier.copy(join(root, 'source'), join(root, 'target'), options) };
}

test('whatever was done to either tree since the last copy, the next makes them equal', async () => {
  const { sh, copy } = setUp();
  const edit = fc.tuple(fc.constantFrom('source', 'target', 'target'), fc.constantFrom(...EDITS));
  await copy();
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
      for (const [folder, script] of edits) sh(folder, script);
      await copy();
      expect(sh('target', LISTING)).toBe(sh('source', LISTING));
    }),
    { numRuns: 60, endOnFailure: true },
  );
});

describe('a copy of a git checkout', () => {
  /** Copies until no folder is from the tick in which the copy ended, since those are compared file by file. */
  async function settle({ root, copy }: ReturnType<typeof setUp>): Promise<void> {
    const changedAt = (path: string) => fs.statSync(join(root, path)).ctimeMs;
    do await copy();
    while (['target/one', 'target/two'].some((path) => changedAt(path) >= changedAt('target')));
  }

  test.each([
    'echo 9 >one/same; touch -d 2020-01-01 one/same',
    'chmod 400 one/deep/file',
    'chmod 711 one/deep',
    'rm one/deep/file',
    'touch one/deep/built.o',
    'mv one/same swap && mv two/same one/same && mv swap two/same',
    'mv one swap && mv two one && mv swap two',
    'echo 9 >../source/one/.git/HEAD',
  ])('is made equal again after: %s', async (script) => {
    const trees = setUp({ isGitCheckout: true });
    trees.sh('source', 'mkdir one/.git; echo 1 >one/.git/HEAD');
    await settle(trees);
    trees.sh('target', script);
    await trees.copy();
    expect(trees.sh('target', LISTING)).toBe(trees.sh('source', LISTING));
  });

  test.each(['echo 9 >one/same', 'chmod +x one/deep/file', 'rm one/same'])(
    'follows a commit of: %s',
    async (script) => {
      const trees = setUp({ isGitCheckout: true });
      const commit =
        'git add --all; git -c maintenance.auto=false -c user.name=dev -c user.email=dev@example.org commit --message Edit';
      trees.sh(
        'source',
        `git init; git config gc.auto 0; ${commit}; ${script}; ${commit}; git tag next; git checkout HEAD^`,
      );
      await settle(trees);
      const before = trees.sh('target/one', LISTING);
      trees.sh('source', 'git checkout --force next');
      await trees.copy();
      expect(trees.sh('target/one', LISTING)).not.toBe(before);
      expect(trees.sh('target', LISTING)).toBe(trees.sh('source', LISTING));
    },
  );
});

test('a file that has changed on neither side is not copied again', async () => {
  const { root, sh, copy } = setUp();
  const changedAt = () => fs.statSync(join(root, 'target/top')).ctimeMs;
  // A file from the tick in which a copy ended is copied once more.
  do await copy();
  while (changedAt() >= fs.statSync(join(root, 'target')).ctimeMs);
  const before = changedAt();
  sh('source', 'echo 6 >one/same');
  await copy();
  expect([changedAt(), sh('target', 'cat one/same')]).toEqual([before, '6\n']);
});
