import { expect, test } from 'vitest';
import { environmentOf, POSIX, WINDOWS } from '../../../agent/protocol/environment.ts';
import { inBuildEnvironment } from './build-environment.ts';

const prepared = { path: ['/a', '/b'], variables: { JAVA_HOME: '/java' } };

test.each([
  [{}, { PATH: '/a:/b:/usr/bin', JAVA_HOME: '/java' }],
  [{ PATH: '/own', JAVA_HOME: null }, { PATH: '/a:/b:/own' }],
  [
    { PATH: null, JAVA_HOME: '/other' },
    { PATH: '/a:/b', JAVA_HOME: '/other' },
  ],
  [
    { PATH: { items: [[{ variable: 'JAVA_HOME' }, '/bin'], [{ variable: 'PATH' }]] } },
    { PATH: '/a:/b:/java/bin:/usr/bin', JAVA_HOME: '/java' },
  ],
])('a command with the variables %j keeps the prepared folders first on PATH', (own, expected) => {
  const env = inBuildEnvironment(prepared, own);
  expect(environmentOf({ PATH: '/usr/bin' }, { env }, POSIX)).toEqual(expected);
});

test('on Windows, Path is PATH', () => {
  const env = inBuildEnvironment({ os: 'win32', path: ['C:\\a'] }, { Path: 'C:\\own' });
  expect(environmentOf({ PATH: 'C:\\Windows' }, { env }, WINDOWS)).toEqual({ Path: 'C:\\a;C:\\own' });
});
