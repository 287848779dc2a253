import { expect, test } from 'vitest';
import { isImageName, withRegistry } from './image-name.ts';

const DIGEST = `@sha256:${'a'.repeat(64)}`;

test.each([
  ['redis', 'docker.io/redis'],
  ['node:24.1', 'docker.io/node:24.1'],
  ['owner/name:v1', 'docker.io/owner/name:v1'],
  [`node:24${DIGEST}`, `docker.io/node:24${DIGEST}`],
  ['ghcr.io/owner/name', 'ghcr.io/owner/name'],
  ['localhost/name', 'localhost/name'],
  ['registry:5000/name:1', 'registry:5000/name:1'],
])('the image %s is pulled as %s', (name, pulled) => {
  expect(isImageName(name)).toBe(true);
  expect(withRegistry(name)).toBe(pulled);
});

test.each(['', '-v', 'a b', 'a\n', 'Node', './image', 'dir:/srv/image', 'docker://node', 'a'.repeat(513)])(
  '%j is no name of an image',
  (name) => expect(isImageName(name)).toBe(false),
);
