import { tmpdir } from 'node:os';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { Git } from './run-git.ts';

test('git is told to allow long paths', async () => {
  const [git, question] = [new Git(tmpdir()), ['config', 'core.longpaths']];
  expect(await git.run(question)).toBe('true\n');
  expect(await text(git.stream(question, ''))).toBe('true\n');
});

test("a master that was started over SSH on Windows does not hand sshd's descriptors to git", async () => {
  vi.stubEnv('c28fc6f98a2c44abbbd89d6a3037d0d9_POSIX_FD_STATE', 'AAAAAAICAgA=');
  expect(await new Git(tmpdir()).run(['-c', 'alias.variables=!env', 'variables'])).not.toContain('FD_STATE');
});
