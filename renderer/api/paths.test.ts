import { expect, test } from 'vitest';
import { decodeName, logPath, namedPath, routePath, withQuery } from './paths.ts';

test.each(['full', 'g++ 13', 'linux/arm64', 'größe', '100%', 'a#b?c&d=e@f'])(
  'the name %s survives the trip through the router',
  (name) => {
    const parameter = decodeURI(namedPath('builders', name)).split('/')[2];
    expect(decodeName(parameter)).toBe(name);
  },
);

test('every name in the path of a log is encoded', () => {
  expect(logPath({ builder: 'a/b', number: 3 }, 'make all', 'x?y')).toBe(
    '/builders/a%2Fb/builds/3/steps/make%20all/logs/x%3Fy',
  );
});

test("a route's placeholders are encoded, and a file's path keeps its slashes", () => {
  const params = { name: 'a/b', number: 3, path: 'out/x?.txt' };
  expect(routePath('GET /builders/:name/builds/:number/artifacts/:path{.+}', { params })).toBe(
    '/builders/a%2Fb/builds/3/artifacts/out/x%3F.txt',
  );
});

test('a query keeps zero, repeats a list and leaves out what has no value', () => {
  const query = { files: 0, builder: ['a&b', 'c'], branch: '', cursor: null };
  expect(routePath('GET /builds', { query })).toBe('/builds?files=0&builder=a%26b&builder=c');
});

test('parameters are added to a path that already has a query', () => {
  expect(withQuery('/?view=grid', { builder: 'a' })).toBe('/?view=grid&builder=a');
});
