import { expect, test } from 'vitest';
import { submoduleUrl } from './submodule-url.ts';

const REMOTE = 'https://example.org/team/app.git';

test.each([
  ['../lib.git', REMOTE, 'https://example.org/team/lib.git'],
  ['./lib', `${REMOTE}/`, `${REMOTE}/lib`],
  ['../../other/lib', 'https://me:pw@example.org:8443/team/app', 'https://me:pw@example.org:8443/other/lib'],
  ['../lib.git', 'git@example.org:app.git', 'git@example.org:lib.git'],
  ['../lib.git', 'example.org:/srv/app.git', 'example.org:/srv/lib.git'],
  ['./.lib', 'https://example.org', 'https://example.org/.lib'],
  ['../lib', 'file:///srv/app', 'file:///srv/lib'],
  ['../lib', '/srv/app', '/srv/lib'],
  ['/opt/lib', '/srv/app', '/opt/lib'],
  ['file:///opt/lib', '/srv/app', 'file:///opt/lib'],
  ['git@example.org:lib.git', REMOTE, 'git@example.org:lib.git'],
  ['ssh://example.org/lib', '/srv/app', 'ssh://example.org/lib'],
])('%s in %s is %s', (written, superproject, expected) => {
  expect(submoduleUrl(written, superproject)).toBe(expected);
});

test.each([
  ['/srv/private', 'is a folder'],
  ['file:///srv/private', 'is a folder'],
  ['private', 'is a folder'],
  ['../../../example.net/lib', 'leads off its server'],
  ['ext::helper', 'is not allowed'],
  ['fd::3', 'is not allowed'],
  ['helper://example.org/lib', 'is not allowed'],
  ['ssh://-option/lib', 'is not allowed'],
  ['-option:lib', 'is not allowed'],
  ['https://example.org/a\nb', 'control character'],
])('a remote repository cannot have the submodule %j', (written, reason) => {
  expect(() => submoduleUrl(written, REMOTE)).toThrow(reason);
});
