import { expect, test } from 'vitest';
import { UserError } from '../errors/user-error.ts';
import { allowingBase } from './admission.ts';

test('a try is refused, naming the glob, if that is too slow to say whether its base is allowed', () => {
  const glob = `${'*a'.repeat(20)}c`;
  const ask = () => allowingBase([{ options: { branches: [glob] } }], ['a'.repeat(80)]);
  expect(ask).toThrow(UserError);
  expect(ask).toThrow(`The pattern "${glob}" takes too long`);
});
