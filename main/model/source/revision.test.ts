import { expect, test } from 'vitest';
import { joinTry, shortRevision } from './revision.ts';

test.each([
  ['0c1f9a77be0c1f9a77be0c1f9a77be0c1f9a77be', '0c1f9a77be'],
  ['42', '42'],
  ['v1.0-release-candidate', 'v1.0-release-candidate'],
  ['1767225600', '2026-01-01T00:00:00Z'],
  ['widget--main--1.0--patch-3', 'patch-3'],
  [joinTry('42', '0c1f9a77be'), '42+try'],
])('the revision %s is shown as %s', (revision, shown) => {
  expect(shortRevision(revision)).toBe(shown);
});
