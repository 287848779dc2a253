import { expect, onTestFinished, test, vi } from 'vitest';
import { TestMaster } from '../workers.fixture.ts';

test("a local build is not told of the app's AppImage", async () => {
  vi.stubEnv('APPIMAGE', '/opt/headrace.AppImage');
  vi.stubEnv('APPDIR', '/tmp/.mount_headrace');
  onTestFinished(() => void vi.unstubAllEnvs());
  expect((await new TestMaster().run('echo "<$APPIMAGE$APPDIR>"')).text()).toBe('<>\n');
});
