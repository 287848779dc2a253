import { expect, test } from 'vitest';
import { fillPath } from './fill-path.ts';

test('each parameter becomes one segment, whatever it holds', () => {
  const params = { name: 'a/b :number $&', number: 7, path: 'out/x?.txt' };
  expect(fillPath('/builders/:name/builds/:number/artifacts/:path{.+}', { params })).toBe(
    '/builders/a%2Fb%20%3Anumber%20%24%26/builds/7/artifacts/out%2Fx%3F.txt',
  );
});

test('a query keeps zero, repeats a list and leaves out what has no value', () => {
  const query = { tail: 0, builder: ['a&b', 'c'], cursor: null, step: undefined };
  expect(fillPath('/builds', { query })).toBe('/builds?tail=0&builder=a%26b&builder=c');
});

test('a path that is given no parameters stays as it is', () => {
  expect(fillPath('/builds?from=2030-01-01T10:00:00Z', {})).toBe('/builds?from=2030-01-01T10:00:00Z');
});
