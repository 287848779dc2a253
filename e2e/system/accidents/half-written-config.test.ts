import { expect, test } from 'vitest';
import type { FarmView } from '../../../main/model/views/farm.ts';
import type { TestFarm } from '../../support/farm.ts';
import { startFarm } from '../../support/farm-fixture.ts';

const FIRST_LINES = 'workers:\n  here: { type: local }\n';
const WHOLE = `${FIRST_LINES}  laptop: { type: inbound }
builders:
  paused: { workers: [here], steps: [{ command: "true" }] }
  free: { workers: [here], steps: [{ command: "true" }] }
schedulers:
  commits: { type: change, builders: [free] }
`;

const show = (farm: TestFarm): Promise<FarmView> => farm.client.get('/farm');
const tokenOf = async (farm: TestFarm): Promise<string> =>
  (await farm.client.post<{ token: string }>('/workers/laptop/invitation')).token;

async function farmWithRequest(): Promise<{ farm: TestFarm; buildset: number }> {
  const farm = await startFarm(WHOLE);
  await farm.client.post('/builders/paused/pause');
  return { farm, buildset: await farm.force('paused') };
}

test('an empty or half-written file loses no request, pause, token or change, even across a restart', async () => {
  const { farm, buildset } = await farmWithRequest();
  const token = await tokenOf(farm);

  await farm.write('farm.yaml', FIRST_LINES);
  await farm.until(async () => (await show(farm)).pendingConfig);
  await farm.client.post('/changes', { who: 'before the restart' });
  await farm.buildWhen('free', 1);

  await farm.stop();
  await farm.start('');
  expect((await farm.cli('status')).stdout).toContain('farm.yaml is empty, and may be half written.');

  await farm.write('farm.yaml', WHOLE);
  await farm.until(async () => (await show(farm)).configLoadedAt);
  expect(await tokenOf(farm)).toBe(token);
  expect(await farm.client.get('/builders/paused')).toMatchObject({ queued: 1 });
  await farm.client.post('/builders/paused/resume');
  expect(await farm.finished(buildset)).toMatchObject({ result: 'success' });
});

test('a reload that is asked for cancels the requests of a removed builder at once', async () => {
  const { farm, buildset } = await farmWithRequest();
  await farm.reconfigure(FIRST_LINES);
  expect(await farm.client.get(`/buildsets/${buildset}`)).toMatchObject({ result: 'cancelled' });
  expect((await show(farm)).pendingConfig).toBeNull();
});
