import { expect, test } from 'vitest';
import { environmentOf, POSIX, WINDOWS } from './environment.ts';

test('a step can ask for ELECTRON_RUN_AS_NODE, though it does not inherit it', () => {
  const inherited = { ELECTRON_RUN_AS_NODE: '1' };
  expect(environmentOf(inherited, { env: {} }, POSIX)).toEqual({});
  expect(environmentOf(inherited, { env: inherited }, POSIX)).toEqual(inherited);
});

test('on Windows PATH replaces Path, can build on it, and is joined with semicolons', () => {
  const env = { PATH: { items: [['b'], [{ variable: 'PATH' }]] }, TEMP: null };
  expect(environmentOf({ Path: 'a', Temp: 't' }, { env }, WINDOWS)).toEqual({ PATH: 'b;a' });
});

test('a withheld variable is neither inherited nor expanded', () => {
  const env = { COPY: { items: [['<', { variable: 'KEY' }, '>']] } };
  expect(environmentOf({ KEY: 'k' }, { env, withheld: ['KEY'] }, POSIX)).toEqual({ COPY: '<>' });
});

test("a step does not inherit what would make ssh.exe take over sshd's descriptors", () => {
  const inherited = { c28fc6f98a2c44abbbd89d6a3037d0d9_POSIX_FD_STATE: 'AAAAAAICAgA=', Path: 'a' };
  expect(environmentOf(inherited, { env: {} }, WINDOWS)).toEqual({ Path: 'a' });
});
