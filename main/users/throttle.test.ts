import { expect, test } from 'vitest';
import { Throttle } from './throttle.ts';

function after(failures: [name: string, address: string][]): Throttle {
  const throttle = new Throttle();
  for (const [name, address] of failures) throttle.count(name, address, 0);
  return throttle;
}

const times = <Item>(length: number, make: (index: number) => Item) =>
  Array.from({ length }, (_, index) => make(index));

test('five failures hold a name back at that address alone, for ten minutes', () => {
  const throttle = after(times(5, () => ['user', '192.0.2.1']));
  expect(() => throttle.check('USER', '192.0.2.1', 60_000)).toThrow('Try again in 9');
  expect(() => throttle.check('user', '192.0.2.2', 60_000)).not.toThrow();
  expect(() => throttle.check('other', '192.0.2.1', 60_000)).not.toThrow();
  expect(() => throttle.check('user', '192.0.2.1', 600_000)).not.toThrow();
});

test('guesses at many names count by network, and an IPv6 /64 is one', () => {
  const throttle = after(times(30, (index) => [`user${index}`, `2001:db8::${index}`]));
  expect(() => throttle.check('new', '2001:db8:0:0:1::', 0)).toThrow('Too many');
  expect(() => throttle.check('new', '2001:db8:0:1::1', 0)).not.toThrow();
});

test('guesses from many addresses count by name', () => {
  const throttle = after(times(100, (index) => ['user', `192.0.2.${index}`]));
  expect(() => throttle.check('user', '198.51.100.1', 0)).toThrow('Too many');
});

test('a right password does not count', () => {
  const throttle = after(times(4, () => ['user', '::1']));
  throttle.count('user', '::1', 0)();
  expect(() => throttle.check('user', '::1', 0)).not.toThrow();
});

test('a clock that is set back a day does not lock anybody out for that day', () => {
  const throttle = new Throttle();
  for (let count = 0; count < 5; count++) throttle.count('ada', '192.0.2.1', 86_400_000);
  expect(() => throttle.check('ada', '192.0.2.1', 86_400_000)).toThrow('Too many sign-ins');
  expect(() => throttle.check('ada', '192.0.2.1', 0)).not.toThrow();
});
