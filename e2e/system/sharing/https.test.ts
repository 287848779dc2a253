import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { get } from 'node:https';
import { createInterface } from 'node:readline';
import { expect, onTestFinished, test } from 'vitest';
import { makeAuthority } from '../../support/authority.ts';
import { newFarm } from '../../support/farm-fixture.ts';
import { freePort } from '../../support/free-port.ts';
import { startDialler, tokenOf } from '../workers/dialler.fixture.ts';

test("with a company's certificate, a worker dials in, and a colleague builds, reads logs and hears events", async () => {
  const farm = await newFarm();
  const authority = await makeAuthority(farm.home);
  const url = `https://127.0.0.1:${await freePort()}`;
  const config = `
    web: { tls: { cert: cert.pem, key: key.pem } }
    workers: { w: { type: inbound } }
    builders: { unit: { workers: w, steps: [{ name: greet, command: echo hello }] } }`;
  await farm.start(config, '--listen', new URL(url).host);
  const { token } = await farm.addUser('colleague', 'force');
  const remote = ['--master', url, '--token', token];
  expect((await farm.cli('whoami', ...remote)).stderr).toContain(`The certificate of ${url} is refused`);

  // OpenSSL's variable stands for the system's store.
  farm.env.SSL_CERT_FILE = authority.file;
  expect((await farm.cli('whoami', ...remote)).stdout).toContain('colleague');
  const options = {
    ca: await readFile(authority.file),
    headers: { authorization: `Bearer ${token}` },
    agent: false,
  };
  const [events] = await once(get(`${url}/api/v1/events`, options), 'response');
  onTestFinished(() => void events.destroy());
  const lines = createInterface(events)[Symbol.asyncIterator]();

  startDialler(farm, url, await tokenOf(farm, 'w'));
  expect((await farm.cli('force', 'unit', '--wait', ...remote)).stdout).toContain('success');
  expect((await farm.cli('log', 'unit', '1', ...remote)).stdout).toContain('hello');
  let heard: string | undefined;
  for await (heard of lines) if (heard.includes('"result":"success"')) break;
  expect(heard).toMatch(/^data: .*"result":"success"/);
});
