import { expect, onTestFinished, test, vi } from 'vitest';
import { proxyVariables, startForwardProxy } from '../../../../e2e/support/forward-proxy.ts';
import { withAccount } from './account.ts';

test('calls to EC2 go through the proxy', async () => {
  const proxy = await startForwardProxy();
  onTestFinished(proxy.close);
  for (const [name, value] of Object.entries(proxyVariables(proxy.address))) vi.stubEnv(name, value);
  const options = {
    region: 'test',
    endpoint: 'https://ec2.company.test',
    identifier: 'a',
    secretIdentifier: 'b',
  };
  const context = { signal: new AbortController().signal, reveal: (text: string) => Promise.resolve(text) };
  const listing = withAccount(options, context, ({ sdk, client }) =>
    client.send(new sdk.DescribeImagesCommand({})),
  );
  await expect(listing).rejects.toThrow('answered 403');
  expect(proxy.asked).toContain('ec2.company.test:443');
});
