import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { endProcessesUnder } from '../../e2e/support/processes.ts';
import { loginPath } from './login-path.ts';

const BARE = '/usr/bin:/bin:/inherited';

async function account(shell: string, file: string, content: string) {
  const home = await mkdtemp(join(tmpdir(), 'login-'));
  onTestFinished(async () => {
    await endProcessesUnder(home);
    await rm(home, { recursive: true, force: true });
  });
  await mkdir(dirname(join(home, file)), { recursive: true });
  await writeFile(join(home, file), `${content}\n`);
  return { HOME: home, SHELL: shell, PATH: BARE };
}

test.each([
  ['bash', '.profile', 'echo hello; read answer; (cd; sleep 600 &); PATH="/my tools:$PATH"'],
  ['tcsh', '.login', 'echo hello; setenv PATH "/my tools:$PATH"'],
  ['fish', '.config/fish/config.fish', 'echo hello; set -x PATH "/my tools" $PATH'],
])('the folders of the login shell %s come before the inherited ones', async (shell, file, content) => {
  const folders = (await loginPath(await account(shell, file, content), 60_000)).split(':');
  expect(folders[0]).toBe('/my tools');
  expect(folders).toContain('/inherited');
  expect(folders).toEqual([...new Set(folders)]);
});

test('a login shell that hangs leaves PATH as it was', async () => {
  expect(await loginPath(await account('bash', '.profile', 'cd; sleep 600'), 200)).toBe(BARE);
});

test('a login shell that is missing leaves PATH as it was', async () => {
  expect(await loginPath({ SHELL: '/no/such/shell', PATH: BARE })).toBe(BARE);
});
