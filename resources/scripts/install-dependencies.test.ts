import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../main/workers/workers.fixture.ts';
import { withoutNpm } from './without-npm.ts';

const SCRIPT = join(import.meta.dirname, 'install-dependencies.js');

test('it installs once, with no warning of packages that want a newer Node', async () => {
  const cwd = scratchFolder();
  const run = execa({
    cwd,
    all: true,
    extendEnv: false,
    env: { ...withoutNpm(process.env), npm_config_offline: 'true', npm_config_loglevel: 'notice' },
  });
  await mkdir(join(cwd, 'modern'));
  const modern = { name: 'modern', version: '1.0.0', engines: { node: '>=1000' } };
  await writeFile(join(cwd, 'modern', 'package.json'), JSON.stringify(modern));
  await writeFile(join(cwd, 'package.json'), JSON.stringify({ dependencies: { modern: 'file:modern' } }));
  expect((await run`npm install --package-lock-only --no-audit`).all).toContain('EBADENGINE');

  const { all } = await run`${process.execPath} ${SCRIPT}`;
  expect(all).toContain('Installing the dependencies');
  expect(all).not.toContain('warn');
  expect(existsSync(join(cwd, 'node_modules', 'modern'))).toBe(true);
  expect((await run`${process.execPath} ${SCRIPT}`).all).toBe('');
});
