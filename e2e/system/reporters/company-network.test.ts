import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { giteaStandIn, TOKEN } from '../../../main/reporters/forges/forges.fixture.ts';
import { bareHost, releaseOf, SMALL_NODE } from '../../../main/workers/runtime/mirror.fixture.ts';
import { makeAuthority } from '../../support/authority.ts';
import { newFarm, sharedFarm } from '../../support/farm-fixture.ts';
import { proxyVariables, startForwardProxy } from '../../support/forward-proxy.ts';
import { freePort } from '../../support/free-port.ts';
import { TestRepository } from '../../support/git-repository.ts';
import { HookServer } from '../../support/hook-server.ts';
import { MailServer } from '../../support/mail-server.ts';

const farm = await sharedFarm();
const authority = await makeAuthority(join(farm.folder, 'authority'));
const proxy = await startForwardProxy({ login: 'me:p@ss' });
const hooks = await new HookServer().start(authority.server);
const plainHooks = await new HookServer().start();
const forge = await new HookServer(giteaStandIn().answer).start(authority.server);
const relays = {
  starttls: await new MailServer({ ...authority.server, authOptional: true }).start(),
  implicit: await new MailServer({ ...authority.server, authOptional: true, secure: true }).start(),
};
afterAll(() =>
  Promise.all([proxy, hooks, plainHooks, forge, ...Object.values(relays)].map((each) => each.close())),
);

/** Nothing listens at these, so only the proxy can reach them. */
const walledOff = { starttls: `0.0.0.0:${await freePort()}`, implicit: `0.0.0.0:${await freePort()}` };
proxy.routes
  .set('hooks.company.test:443', hooks.port)
  .set('hooks.elsewhere.test:443', hooks.port)
  .set('plain.company.test', plainHooks.port)
  .set('git.company.test:443', forge.port)
  .set(walledOff.starttls, relays.starttls.port)
  .set(walledOff.implicit, relays.implicit.port);

const origin = await TestRepository.create(join(farm.folder, 'widget'));
const revision = await origin.commit({ file: '1' });
const trusting = { SSL_CERT_FILE: authority.file, NODE_EXTRA_CA_CERTS: undefined };
Object.assign(farm.env, proxyVariables(`http://me:p%40ss@${proxy.address}`), trusting, {
  NO_PROXY: `0.0.0.0:${hooks.port}`,
});
await farm.start('{}');

async function sendWith(reporter: object, sender = farm) {
  await sender.reconfigure(JSON.stringify({ reporters: { team: reporter } }));
  return sender.client.post('/reporters/team/test', {});
}

const mailTo = (relayhost: string, tls: string) => ({
  ...{ type: 'mail', from: 'ci@example.org', extraRecipients: 'list@example.org' },
  ...{ relayhost, tls },
});

test('a webhook goes through the proxy, over TLS or not, unless NO_PROXY names its host', async () => {
  for (const url of [
    'https://hooks.company.test/a',
    'http://plain.company.test/b?c',
    `https://0.0.0.0:${hooks.port}/d`,
  ])
    expect(await sendWith({ type: 'webhook', url })).toMatchObject({ delivered: true });
  expect(proxy.asked).toEqual(['hooks.company.test:443', 'plain.company.test']);
  expect(hooks.requests.all.map(({ path }) => path)).toEqual(['/a', '/d']);
  expect(hooks.requests.all[0].headers).not.toHaveProperty('proxy-authorization');
  expect(plainHooks.requests.all).toMatchObject([{ path: '/b?c', headers: { host: 'plain.company.test' } }]);
});

test.each([
  ['https://hooks.elsewhere.test', "does not match certificate's altnames"],
  ['https://banned.company.test', `the proxy ${proxy.address} answered 403 Forbidden`],
])('%s gets nothing, and the reason is given', async (url, reason) => {
  expect(await sendWith({ type: 'webhook', url })).toMatchObject({
    delivered: false,
    message: expect.stringContaining(reason),
  });
});

test.each(['starttls', 'implicit'])(
  'mail with tls: %s goes straight, or else through the proxy',
  async (tls) => {
    const straight = `0.0.0.0:${relays[tls].port}`;
    for (const relayhost of [straight, walledOff[tls]]) {
      expect(await sendWith(mailTo(relayhost, tls))).toMatchObject({ delivered: true });
      expect(await relays[tls].mails.next()).toMatchObject({ isEncrypted: true });
    }
    expect(proxy.asked).not.toContain(straight);
  },
);

test("a worker's Node is downloaded, and a commit status is set", async () => {
  const [[name, archive]] = Object.entries(await releaseOf(`linux-${process.arch}`, SMALL_NODE));
  const sums = `${createHash('sha256').update(archive).digest('hex')}  ${name}\n`;
  const mirror = createServer(authority.server, ({ url }, response) =>
    response.end(url.endsWith(name) ? archive : sums),
  );
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void mirror.close());
  proxy.routes.set('mirror.company.test:443', mirror.address().port);

  const { home, env } = bareHost();
  await farm.reconfigure(`
    nodeMirror: https://mirror.company.test/dist
    repositories: { widget: { type: git, url: ${origin.folder}, pollInterval: 0 } }
    workers:
      bare: { type: command, command: [env, HOME=${home}, PATH=${env.PATH}, SHELL=/bin/false, /bin/sh] }
      here: { type: local }
    builders:
      bare: { workers: bare, steps: [{ command: 'true' }] }
      unit: { workers: here, steps: [{ type: checkout }] }
    reporters:
      status: { type: gitea, token: ${TOKEN}, apiUrl: 'https://git.company.test/api/v1', project: team/widget, builders: unit }`);
  expect(await farm.build('bare')).toMatchObject({ result: 'success' });
  await farm.build('unit', { revision });
  expect((await forge.requests.next()).path).toContain(`/statuses/${revision}`);
});

test('an authority that the system does not trust is refused, and a proxy may itself speak TLS', async () => {
  const [other, secureProxy] = await Promise.all([newFarm(), startForwardProxy({ tls: authority.server })]);
  onTestFinished(secureProxy.close);
  secureProxy.routes.set('hooks.company.test:443', hooks.port).set('plain.company.test', plainHooks.port);
  Object.assign(other.env, proxyVariables(`https://${secureProxy.address}`));
  await other.start('{}');
  expect((await sendWith({ type: 'webhook', url: hooks.url }, other)).message).toMatch(
    /unable to verify the first certificate\. To trust a private authority, add its certificate to the system's/,
  );
  expect((await sendWith(mailTo(`127.0.0.1:${relays.starttls.port}`, 'starttls'), other)).message).toContain(
    'caFile',
  );

  await other.stop();
  other.env.NODE_EXTRA_CA_CERTS = authority.file;
  await other.start();
  for (const url of ['https://hooks.company.test', 'http://plain.company.test'])
    expect(await sendWith({ type: 'webhook', url }, other)).toMatchObject({ delivered: true });
});
