import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { get } from 'node:https';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { findHome } from '../../../main/files/home.ts';
import { installationAt } from '../../../main/files/installation.ts';
import { startMaster } from '../../../main/master.ts';
import type { FarmView } from '../../../main/model/views/farm/farm.ts';
import { ROOT, type TestFarm } from '../../support/farm.ts';
import { startFarm } from '../../support/farm-fixture.ts';
import { freePort } from '../../support/free-port.ts';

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

test('a master that starts on a file that is held back serves as its web section says', async () => {
  const { farm } = await farmWithRequest();
  await farm.stop();
  const flags = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=farm.test';
  await execa('openssl', `${flags} -keyout key.pem -out cert.pem`.split(' '), { cwd: farm.home });
  const listen = `127.0.0.1:${await freePort()}`;
  const web = { listen, publicUrl: 'https://farm.test', tls: { cert: 'cert.pem', key: 'key.pem' } };
  await farm.write('farm.yaml', `${FIRST_LINES}web: ${JSON.stringify(web)}\n`);

  const master = await startMaster({ home: findHome(farm.home), installation: installationAt(ROOT) });
  onTestFinished(() => master.close());
  expect(master.tlsUrl).toBe(`https://${listen}`);
  const request = get(`${master.tlsUrl}/api/v1/farm`, {
    agent: false,
    ca: await readFile(join(farm.home, 'cert.pem')),
    headers: { host: 'farm.test', authorization: `Bearer ${master.token}` },
  });
  const [response] = await once(request, 'response');
  expect(await json(response)).toMatchObject({
    configLoadedAt: null,
    pendingConfig: { reason: expect.stringContaining('the builder "paused"') },
  });
});

test('a reload that is asked for cancels the requests of a removed builder at once', async () => {
  const { farm, buildset } = await farmWithRequest();
  await farm.reconfigure(FIRST_LINES);
  expect(await farm.client.get(`/buildsets/${buildset}`)).toMatchObject({ result: 'cancelled' });
  expect((await show(farm)).pendingConfig).toBeNull();
});
