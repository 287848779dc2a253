import { expect, test } from 'vitest';
import { openerOf } from './browser.ts';

const LINK = 'http://127.0.0.1:8010/sign-in?code=1';

test.each([
  ['win32', ['rundll32.exe', 'url.dll,FileProtocolHandler', LINK]],
  ['darwin', ['open', LINK]],
  ['freebsd', ['xdg-open', LINK]],
] as const)('%s opens a link that has a query', (platform, argv) => {
  const { program, args } = openerOf(LINK, platform, {});
  expect([program, ...args]).toEqual(argv);
});

test('the browser does not inherit what makes the app run as Node', () => {
  const { env } = openerOf(LINK, 'linux', { ELECTRON_RUN_AS_NODE: '1', DISPLAY: ':0' });
  expect(env).toEqual({ DISPLAY: ':0' });
});
