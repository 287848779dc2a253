import { expect, test } from 'vitest';
import { isMet } from './condition.ts';

const catalog = { functions: { onLinux: (properties) => properties.os === 'linux' } };

test.each([
  ['%(deploy:-)s', {}, false],
  ['%(deploy)s', { deploy: false }, false],
  ['%(deploy)s', { deploy: 'No' }, false],
  ['%(deploy)s', { deploy: 0 }, false],
  ['%(deploy)s', { deploy: 'staging' }, true],
  [{ branch: ['release/*'], os: ['linux'] }, { branch: 'release/1', os: 'linux' }, true],
  [{ branch: ['release/*'], os: ['linux'] }, { branch: 'release/1' }, false],
  [{ branch: [''] }, { branch: '' }, true],
  ['onLinux', { os: 'linux' }, true],
  ['onLinux', { os: 'darwin' }, false],
])('%j with %j is %s', (condition, properties, expected) => {
  expect(isMet(condition, properties, catalog)).toBe(expected);
});
