import { expect, test } from 'vitest';
import { SizedCache } from './sized-cache.ts';

function cacheOf(...words: string[]) {
  const cache = new SizedCache<string, string>(10, (word) => word.length);
  for (const word of words) cache.set(word, word);
  return cache;
}

test('the value that was used longest ago makes room for a new one', () => {
  const cache = cacheOf('aaaa', 'bbbb');
  cache.get('aaaa');
  cache.set('cccc', 'cccc');
  expect(['aaaa', 'bbbb', 'cccc'].map((key) => cache.get(key))).toEqual(['aaaa', undefined, 'cccc']);
});

test('a value that is replaced counts once', () => {
  expect(cacheOf('aaaa', 'bbbb', 'bbbb').get('aaaa')).toBe('aaaa');
});

test('a value larger than the cache is not kept, and pushes nothing out', () => {
  const cache = cacheOf('aaaa', 'b'.repeat(11));
  expect([cache.get('aaaa'), cache.get('b'.repeat(11))]).toEqual(['aaaa', undefined]);
});
