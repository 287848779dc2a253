import { expect, test } from 'vitest';
import { mirrorOf, releaseFor } from './release.ts';

function answerFor(description: string) {
  const [system, cpu, bits, base] = description.split('|');
  return releaseFor({ system, cpu, bits, base });
}

test.each([
  ['Linux|x86_64|64|glibc 2.28', 'linux-x64'],
  ['Linux|aarch64|64|glibc 2.100', 'linux-arm64'],
  ['Linux|aarch64|32|glibc 2.36', 'linux-armv7l'],
  ['Linux|s390x||ldd (GNU libc) 2.34', 'linux-s390x'],
  ['Darwin|arm64|64|14.5', 'darwin-arm64'],
  ['Windows|AMD64||', 'win-x64'],
])('%s gets the build for %s', (description, platform) => {
  expect(answerFor(description)).toMatchObject({ platform });
});

test.each([
  ['Linux|x86_64|64|musl libc (x86_64)', { unsupported: 'Linux with musl', install: 'apk add nodejs' }],
  ['Linux|x86_64|64|glibc 2.17', { unsupported: 'glibc 2.17 (it needs 2.28)' }],
  ['Linux|x86_64|64|glibc 2.5', { unsupported: 'glibc 2.5 (it needs 2.28)' }],
  ['Linux|x86_64||sh: ldd: not found', { unsupported: 'Linux without glibc' }],
  ['Linux|x86_64|32|glibc 2.36', { unsupported: 'Linux on i686' }],
  ['Linux|riscv64|64|glibc 2.40', { unsupported: 'Linux on riscv64' }],
  ['Linux|../../x|64|glibc 2.40', { unsupported: 'Linux on ../../x' }],
  ['Darwin|x86_64|64|10.15.7', { unsupported: 'macOS 10.15 (it needs 11.0)' }],
  ['FreeBSD|amd64|64|', { unsupported: 'FreeBSD', install: 'pkg install node' }],
  ['constructor|name||', { unsupported: 'constructor' }],
])('no build fits %s', (description, expected) => {
  expect(answerFor(description)).toEqual(expected);
});

test('farm.yaml chooses the mirror, and else the environment does', () => {
  const env = { HEADRACE_NODE_MIRROR: 'https://a.example.org/node/' };
  expect(mirrorOf('https://b.example.org', env)).toBe('https://b.example.org');
  expect(mirrorOf('off', env)).toBeNull();
  expect(mirrorOf(null, env)).toBe('https://a.example.org/node');
  expect(mirrorOf(null, {})).toBe('https://nodejs.org/dist');
});

test('a master that a test starts has no mirror, unless its farm.yaml names one', () => {
  expect(mirrorOf(null, process.env)).toBeNull();
});
