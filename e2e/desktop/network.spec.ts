import { join } from 'node:path';
import { expect } from '@playwright/test';
import { makeAuthority } from '../support/authority.ts';
import { proxyVariables, startForwardProxy } from '../support/forward-proxy.ts';
import { HookServer } from '../support/hook-server.ts';
import { MailServer } from '../support/mail-server.ts';
import { test } from './app.fixture.ts';

test("the app uses the system's proxy and authorities, and its own TLS library's errors are explained", async ({
  farm,
  desktop,
  launch,
}) => {
  const authority = await makeAuthority(join(farm.folder, 'authority'));
  const proxy = await startForwardProxy();
  const hooks = await new HookServer().start(authority.server);
  const relay = await new MailServer({ ...authority.server, authOptional: true }).start();
  try {
    proxy.routes.set('hooks.company.test:443', hooks.port);
    const mail = {
      type: 'mail',
      from: 'ci@example.org',
      extraRecipients: 'list@example.org',
      relayhost: `127.0.0.1:${relay.port}`,
    };
    const reporters = {
      hook: { type: 'webhook', url: 'https://hooks.company.test' },
      mail: { ...mail, tls: 'starttls' },
      mistaken: { ...mail, tls: 'implicit' },
    };
    await farm.write('farm.yaml', JSON.stringify({ reporters }));
    Object.assign(desktop.env, proxyVariables(undefined), { SSL_CERT_FILE: authority.file });
    const { electron } = await launch();
    // The test desktop has no settings of its own, so Chromium is told what it would have read there.
    await electron.evaluate(
      ({ session }, proxyRules) => session.defaultSession.setProxy({ proxyRules }),
      proxy.address,
    );

    const send = (name: string) => farm.client.post(`/reporters/${name}/test`, {});
    expect(await send('hook')).toMatchObject({ delivered: true });
    expect(await send('mail')).toMatchObject({ delivered: true });
    expect((await send('mistaken')).message).toContain('Try "tls: starttls"');
  } finally {
    await Promise.all([proxy.close(), hooks.close(), relay.close()]);
  }
});
