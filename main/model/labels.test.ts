import { expect, test } from 'vitest';
import { hasLabels, platformLabels } from './labels.ts';

test('an agent names its system as people do', () => {
  expect(platformLabels({ os: 'darwin', arch: 'arm64' })).toEqual(['macos', 'arm64']);
  expect(platformLabels({ os: 'win32', arch: 'x64' })).toEqual(['windows', 'x64']);
  expect(platformLabels({ os: 'freebsd', arch: 'x64' })).toEqual(['freebsd', 'x64']);
});

test.each([
  [['gpu', 'linux'], ['gpu'], ['linux', 'x64'], true],
  [['gpu', 'macos'], ['gpu'], ['linux', 'x64'], false],
  [['macos', 'arm64'], [], undefined, true],
  [['macos', 'gpu'], [], undefined, false],
  [['macos', 'linux'], [], undefined, false],
  [['macos'], ['linux'], undefined, false],
  [['arm64', 'linux'], ['linux'], undefined, true],
])('to require %j of a worker with %j on %j gives %s', (requires, own, platform, expected) => {
  expect(hasLabels(requires, own, platform)).toBe(expected);
});
