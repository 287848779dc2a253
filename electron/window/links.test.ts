import { expect, test } from 'vitest';
import { linkArgument, screenOfLink } from './links.ts';

test.each([
  ['headrace://builders/full/builds/7?step=test#L3', '/builders/full/builds/7?step=test#L3'],
  ['HEADRACE:///builders/a ñ', '/builders/a%20%C3%B1'],
  ['headrace://', '/'],
  ['headrace://api/v1/farm', undefined],
  ['headrace://builders/../api/v1/farm', undefined],
  ['headrace://builders/..\\sign-in?code=1', undefined],
  ['headrace://\\example.org', undefined],
  ['headrace://.//example.org', undefined],
  [`headrace://builders/${'a'.repeat(2000)}`, undefined],
  ['https://example.org/builders', undefined],
])('%.60s opens %s', (link, screen) => {
  expect(screenOfLink(link)).toBe(screen);
});

test('a link is found among the arguments', () => {
  expect(linkArgument(['headrace', '--lang=de', '--', 'headrace://queue'])).toBe('headrace://queue');
  expect(linkArgument(['headrace'])).toBeUndefined();
});
