import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { lastingRuntime, type Runtime } from './lasting-runtime.ts';

async function installApp(executable: string, ...others: string[]) {
  const home = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(home, { recursive: true }));
  const app = join(home, 'app');
  await mkdir(app);
  for (const name of [executable, ...others]) await writeFile(join(app, name), name);
  const execPath = join(app, executable);
  const runtime: Runtime = { execPath, platform: 'linux', env: {}, versions: { electron: '45.0.0' } };
  return { home, app, runtime };
}

test('plain Node, and an app whose files stay, are used where they are', async () => {
  const { home, runtime } = await installApp('headrace-app');
  const cases: Partial<Runtime>[] = [
    {},
    { platform: 'darwin' },
    { platform: 'win32', versions: {} },
    { env: { APPDIR: '/tmp/.mount_terminal' } },
  ];
  for (const each of cases)
    expect(await lastingRuntime({ ...runtime, ...each }, home)).toBe(runtime.execPath);
});

test("an AppImage's runtime is copied once, with only the files that Node needs", async () => {
  const { home, app, runtime } = await installApp(
    'headrace-app',
    'libffmpeg.so',
    'icudtl.dat',
    'resources.pak',
  );
  const mounted = { ...runtime, env: { APPDIR: app } };
  const [copy, again] = await Promise.all([lastingRuntime(mounted, home), lastingRuntime(mounted, home)]);
  await rm(app, { recursive: true });

  expect([again, await lastingRuntime(mounted, home)]).toEqual([copy, copy]);
  expect(await readFile(copy, 'utf8')).toBe('headrace-app');
  expect(await readdir(dirname(copy))).toEqual(['headrace-agent', 'icudtl.dat', 'libffmpeg.so']);
});

test('on Windows the copy has another name, and an upgrade replaces it', async () => {
  const { home, runtime } = await installApp('Headrace.exe', 'ffmpeg.dll');
  const windows: Runtime = { ...runtime, platform: 'win32' };
  await lastingRuntime(windows, home);
  const copy = await lastingRuntime({ ...windows, versions: { electron: '46.0.0' } }, home);

  expect(copy).toBe(join(home, 'runtime/46.0.0/headrace-agent.exe'));
  expect(await readdir(join(home, 'runtime'))).toEqual(['46.0.0']);
});

test('a damaged or missing file of the copy is copied again', async () => {
  const { home, runtime } = await installApp('Headrace.exe', 'ffmpeg.dll');
  const windows: Runtime = { ...runtime, platform: 'win32' };
  const copy = await lastingRuntime(windows, home);
  await writeFile(copy, Buffer.alloc('Headrace.exe'.length));
  await rm(join(dirname(copy), 'ffmpeg.dll'));
  await lastingRuntime(windows, home);

  expect(await readFile(copy, 'utf8')).toBe('Headrace.exe');
  expect(await readdir(dirname(copy))).toEqual(['ffmpeg.dll', 'headrace-agent.exe']);
});
