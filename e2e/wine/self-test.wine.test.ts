import { afterAll, expect, test } from 'vitest';
import { sharedFarm } from '../support/farm-fixture.ts';
import { startWindowsHost } from './windows-host.ts';

const host = await startWindowsHost();
afterAll(() => host.stop());
const farm = await sharedFarm();
const { port, identityFile, hostKey } = host;
await farm.start(
  JSON.stringify({ workers: { w: { type: 'ssh', host: '127.0.0.1', port, identityFile, hostKey } } }),
);

test('a Windows worker passes the self-test, which skips the terminal', async () => {
  const { checks } = JSON.parse((await farm.cli('doctor', '--worker', 'w', '--json')).stdout);
  const others = checks.filter(({ state }) => state !== 'passed');
  expect(others).toMatchObject([{ name: 'terminal', state: 'skipped' }]);
});

test('a Windows worker tells its load', async () => {
  await expect.poll(async () => (await farm.list('/worker-activity'))[0].vitals?.load).toBeTypeOf('number');
});
