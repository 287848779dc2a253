import { expect, test } from 'vitest';
import { isRootless } from './engine.ts';

test.each([
  [{ SecurityOptions: ['name=seccomp,profile=builtin'] }, false],
  [{ SecurityOptions: ['name=seccomp,profile=builtin', 'name=rootless'] }, true],
  [{ SecurityOptions: null }, false],
  [{ host: { security: { rootless: false } } }, false],
  [{ host: { security: { rootless: true } } }, true],
])('an engine that answers %j is rootless: %s', (info, expected) => {
  expect(isRootless(JSON.stringify(info))).toBe(expected);
});

test('a Docker that cannot reach its daemon does not count as working', () => {
  expect(() => isRootless('{"ServerErrors":["Cannot connect"]}')).toThrow('Cannot connect');
});
