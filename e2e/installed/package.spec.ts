import { existsSync } from 'node:fs';
import { readdir, readFile, readlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { execa } from 'execa';
import { buildPath } from '../../main/client/client.ts';
import { version } from '../../main/files/installation.ts';
import { ROOT } from '../support/farm.ts';
import { TestRepository } from '../support/git-repository.ts';
import { processesUnder } from '../support/processes.ts';
import { expectResult, press } from '../ui/farm.fixture.ts';
import { APP, DEB, DESKTOP_ENTRY, dpkg, EXECUTABLE } from './deb.fixture.ts';
import { test } from './installed-app.fixture.ts';
import { BOTH_PASSED, runPipeline } from './pipeline.fixture.ts';

const FILES = join(APP, 'resources/app.asar.unpacked');

function farmWith(steps: object[], rest = {}): string {
  const builders = { job: { workers: ['here'], steps } };
  return JSON.stringify({ workers: { here: { type: 'local' } }, builders, ...rest });
}

test('the package has its icon, its links, a profile for the sandbox, and no package that is bundled', async () => {
  const entry = (await readFile(DESKTOP_ENTRY, 'utf8')).split('\n');
  expect(entry).toContain(`Exec=${EXECUTABLE} %U`);
  expect(entry).toContain('MimeType=x-scheme-handler/headrace;');
  expect(entry).toContain('Icon=headrace-app');
  expect(existsSync('/usr/share/icons/hicolor/512x512/apps/headrace-app.png')).toBe(true);

  const profile = await readFile(join(APP, 'resources/apparmor-profile'), 'utf8');
  expect(profile).toContain(`"${EXECUTABLE}" flags=(unconfined) {\n  userns,`);

  const forSsh2 = ['asn1', 'bcrypt-pbkdf', 'safer-buffer', 'tweetnacl'];
  const packages = await readdir(join(FILES, 'node_modules'));
  expect(packages).toEqual(['better-sqlite3', 'jiti', 'ssh2', ...forSsh2].sort());
});

test('the sample project builds at the first click, and the app finds the thread for a large farm.yaml', async ({
  farm,
  openApp,
}) => {
  const { window } = await openApp();
  await press(window, 'Build the sample project');
  await window.getByRole('link', { name: /^sample\/package, success/ }).click();
  await expectResult(window, 'success');
  expect(existsSync(join(farm.home, 'sample-project/.gitignore'))).toBe(true);

  // A text of over 24 KiB is parsed by dist/background.cjs.
  const text = `${'# padding\n'.repeat(5000)}lokcs: {}\n`;
  expect(await farm.client.post('/config/check', { text })).toMatchObject({
    items: [{ line: 5001, message: expect.stringContaining('Did you mean "locks"?') }],
  });
});

test('the command line writes a plugin that has its types, and that it and the app both load, and adds a pipeline', async ({
  farm,
  openApp,
  headrace,
}) => {
  expect(await headrace('--version')).toBe(version);
  await farm.write('farm.yaml', farmWith([{ type: 'greet' }], { plugins: ['./plugins/greet.ts'] }));
  await headrace('plugin', 'new', 'greet');
  await execa('tsc', ['--project', join(farm.home, 'plugins')], { preferLocal: true, localDir: ROOT });

  await headrace('start', '--listen', '127.0.0.1:0');
  await headrace('force', 'job', '--wait');
  await headrace('stop');

  await openApp();
  await headrace('force', 'job', '--wait');
  for (const number of [1, 2]) expect(await farm.text({ builder: 'job', number }, 'greet')).toBe('hello\n');
  expect(await runPipeline(farm, headrace)).toMatch(BOTH_PASSED);
});

test('an out.asar that a build makes is uploaded exactly, and can be removed', async ({ farm, openApp }) => {
  // A real archive, which Electron would open as a folder.
  const archive = join(FILES, '../packed/app.asar');
  const original = existsSync(archive) ? archive : join(APP, 'resources/app.asar');
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ 'README.md': 'Widget' });
  const steps = [
    { type: 'checkout' },
    { command: `test ! -e out.asar && cp ${original} out.asar` },
    { type: 'upload', src: 'out.asar' },
  ];
  const repositories = { widget: { type: 'git', url: repository.folder } };
  await farm.write('farm.yaml', farmWith(steps, { repositories }));
  await openApp();

  const build = await farm.build('job');
  const uploaded = await farm.bytes(`${buildPath(build)}/artifacts/out.asar`);
  expect(uploaded.equals(await readFile(original))).toBe(true);
  expect(await farm.build('job', { clean: true })).toMatchObject({ result: 'success' });
});

test('run as an AppImage is, a build goes on while the app is removed and installed again', async ({
  farm,
  desktop,
  openApp,
}) => {
  test.slow();
  const gate = join(farm.folder, 'gate');
  const command = `echo begun; until [ -e ${gate} ]; do sleep 0.05; done; echo ok`;
  await farm.write('farm.yaml', farmWith([{ command }]));
  desktop.env.APPDIR = APP;
  const build = { builder: 'job', number: 1 };
  const { quit } = await openApp();
  await farm.force('job');
  await expect.poll(() => farm.text(build, 'shell').catch(() => '')).toBe('begun\n');
  await quit();

  const running = processesUnder(farm.home).map(({ pid }) => readlink(`/proc/${pid}/exe`).catch(() => ''));
  const programs = await Promise.all(running);
  expect(programs).toContainEqual(expect.stringContaining(join(farm.home, 'runtime')));
  expect(programs).not.toContain(EXECUTABLE);

  await dpkg('--remove', 'headrace');
  expect(existsSync(APP)).toBe(false);
  await writeFile(gate, '');
  await dpkg('--install', DEB);

  await openApp();
  expect(await farm.buildWhen('job', 1)).toMatchObject({ result: 'success' });
  expect(await farm.text(build, 'shell')).toBe('begun\nok\n');
});
