import { expect, test } from 'vitest';
import { joinTry, shortRevision as inMessages } from '../../main/model/source/revision.ts';
import { authorName, formatBytes, plural, shortRevision, splitLinks, subjectOf } from './text.ts';

test('only a hash is shortened', () => {
  expect(['0123456789abcdef0123', 'release-2026.03.1', '10452'].map(shortRevision)).toEqual([
    '0123456789',
    'release-2026.03.1',
    '10452',
  ]);
});

test.each(['c0ffee'.repeat(7), '1767225600', 'widget--main--1.0--patch-3', joinTry('42', '0c1f9a77be')])(
  "the revision %s reads the same in the window as in the master's messages",
  (revision) => expect(shortRevision(revision)).toBe(inMessages(revision)),
);

test('an author is shown by name where there is one', () => {
  expect(['A Dev <dev@example.org>', '<dev@example.org>', 'dev'].map(authorName)).toEqual([
    'A Dev',
    '<dev@example.org>',
    'dev',
  ]);
});

test('a commit message always has a subject', () => {
  expect(subjectOf('Fix it\r\n\r\nBecause.\r\n')).toBe('Fix it');
  expect(subjectOf(' \n')).toBe('(no message)');
});

test('counts and sizes read naturally', () => {
  expect([plural(1, 'line'), plural(12_000, 'line')]).toEqual(['1 line', '12,000 lines']);
  expect([0, 1023, 1536, 2 ** 41].map(formatBytes)).toEqual(['0 B', '1023 B', '1.5 KiB', '2048.0 GiB']);
});

test('a link stops before the punctuation around it', () => {
  expect(splitLinks('See (https://example.org/a?b=1).')).toEqual([
    { text: 'See (', isLink: false },
    { text: 'https://example.org/a?b=1', isLink: true },
    { text: ').', isLink: false },
  ]);
});

test.each(['javascript:alert(1)', 'file:///tmp/a', '<a href="x">y</a>'])('%s stays text', (text) => {
  expect(splitLinks(text)).toEqual([{ text, isLink: false }]);
});
