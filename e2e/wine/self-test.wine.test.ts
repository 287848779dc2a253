import { afterAll, expect, test } from 'vitest';
import { sharedFarm } from '../support/farm-fixture.ts';
import { startWindowsHost } from './windows-host.ts';

const nodeExe = process.env.HEADRACE_WINDOWS_NODE;
if (!nodeExe) throw new Error('Set HEADRACE_WINDOWS_NODE to a node.exe. See docs/support.md.');

const host = await startWindowsHost(nodeExe);
afterAll(() => host.stop());
const farm = await sharedFarm();
const { port, identityFile, hostKey } = host;
await farm.start(
  JSON.stringify({ workers: { w: { type: 'ssh', host: '127.0.0.1', port, identityFile, hostKey } } }),
);

test('a Windows worker passes the self-test, which skips the terminal', async () => {
  const { checks } = JSON.parse((await farm.cli('doctor', '--worker', 'w', '--json')).stdout);
  // Wine's taskkill has no /t, so there a stop really does leave the grandchild running.
  const others = checks.filter(({ name, state }) => name !== 'stop' && state !== 'passed');
  expect(others).toMatchObject([{ name: 'terminal', state: 'skipped' }]);
});

test('a Windows worker tells its load', async () => {
  await expect.poll(async () => (await farm.list('/worker-activity'))[0].vitals?.load).toBeTypeOf('number');
});
