import { expect, test } from 'vitest';
import { parseProperties } from './properties.ts';

test('a value may be empty or hold an equals sign, and blank lines are ignored', () => {
  expect(parseProperties('flags = -DX=1\n\nempty=\n')).toEqual({ properties: { flags: '-DX=1', empty: '' } });
});

test.each(['a=1\noops', 'a=1\n=2'])('a line without a name is refused by its number', (text) => {
  expect(parseProperties(text)).toEqual({ error: expect.stringContaining('Line 2') });
});

test('a property is refused if a parameter or an earlier line sets it too', () => {
  expect(parseProperties('a=1\nlevel=2', ['level'])).toEqual({
    error: expect.stringMatching(/"level".*line 2/),
  });
  expect(parseProperties('a=1\na=2')).toEqual({ error: expect.stringContaining('sets "a" again') });
});
