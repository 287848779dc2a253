import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { MIRROR_DAMAGE } from '../../../e2e/support/mirror-damage.ts';
import { isIntact } from './damage.ts';
import { Mirror } from './mirror.ts';
import { Git } from './run-git.ts';

vi.stubEnv('GIT_CONFIG_GLOBAL', '/dev/null');

/** A mirror of a history that has a commit with a malformed time zone. */
async function malformedMirror() {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const origin = await TestRepository.create(join(home, 'origin'));
  await origin.commit({ file: 'first\n' });
  const text = (await origin.git('cat-file', 'commit', 'HEAD')).replace(/[+-]\d{4}$/m, '+051800');
  const write = ['hash-object', '-t', 'commit', '-w', '--literally', '--stdin'];
  await origin.git('update-ref', 'HEAD', (await new Git(origin.folder).run(write, text)).trim());
  await origin.commit({ file: 'second\n' });
  const folder = join(home, 'mirror');
  const mirror = new Mirror(origin.folder, folder, new AbortController().signal);
  await mirror.refresh();
  return { mirror, folder };
}

test('a malformed commit of the origin is not damage, whether loose or packed', async () => {
  const { mirror } = await malformedMirror();
  await expect(mirror.run(['fsck'])).rejects.toThrow('badTimezone');
  expect(await isIntact(mirror)).toBe(true);
  await mirror.run(['repack', '-adq']);
  expect(await isIntact(mirror)).toBe(true);
});

test.each(Object.keys(MIRROR_DAMAGE))(
  'beside a malformed commit, %s is found and repaired',
  async (damage) => {
    const { mirror, folder } = await malformedMirror();
    await MIRROR_DAMAGE[damage](folder);
    expect(await isIntact(mirror)).toBe(false);
    await mirror.repair();
    expect(await isIntact(mirror)).toBe(true);
  },
);

test('beside a malformed commit, one missing file is found', async () => {
  const { mirror, folder } = await malformedMirror();
  const blob = (await mirror.run(['rev-parse', 'main:file'])).trim();
  await rm(join(folder, 'objects', blob.slice(0, 2), blob.slice(2)));
  expect(await isIntact(mirror)).toBe(false);
});

test('a check that times out is not damage', async () => {
  const { mirror, folder } = await malformedMirror();
  const hang = () => new Git(folder).run(['-c', 'alias.hang=!sleep 60', 'hang'], '', 50);
  expect(await isIntact({ run: (args) => (args[0] === 'fsck' ? hang() : mirror.run(args)) })).toBe(true);
});
