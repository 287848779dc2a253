import { expect, test } from 'vitest';
import { destinationOf, isScreen } from './destination.ts';

test.each([
  ['http://127.0.0.1:8010/builders/full', 'app'],
  ['http://127.0.0.1:8011/', 'browser'],
  ['http://127.0.0.1:8010@example.org/', 'browser'],
  ['https://example.org/widget', 'browser'],
  ['file:///widget/run.sh', 'nowhere'],
  ['blob:http://127.0.0.1:8010/1', 'nowhere'],
  ['smb://example.org/share', 'nowhere'],
  ['not a link', 'nowhere'],
])('%s opens in: %s', (link, destination) => {
  expect(destinationOf(link, 'http://127.0.0.1:8010')).toBe(destination);
});

test.each([
  ['http://127.0.0.1:8010/', true],
  ['http://127.0.0.1:8010/builders/api?x=1', true],
  ['http://127.0.0.1:8010/api/v1/farm', false],
  ['http://127.0.0.1:8010/%61pi/v1/farm', false],
  ['http://127.0.0.1:8010/public/1-2/index.html', false],
  ['http://127.0.0.1:8011/builders', false],
])('whether %s is a screen: %s', (link, expected) => {
  expect(isScreen(link, 'http://127.0.0.1:8010')).toBe(expected);
});

test('a master at a sub-path has only what is below it', () => {
  const master = 'https://example.org/ci';
  expect(isScreen(`${master}/builders?a=b`, master)).toBe(true);
  expect(isScreen(`${master}/api/v1/farm`, master)).toBe(false);
  expect(destinationOf('https://example.org/cinema/', master)).toBe('browser');
});
