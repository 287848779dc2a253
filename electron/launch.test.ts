import { expect, test } from 'vitest';
import { findHome } from '../main/files/home.ts';
import { homeArgument, profileFolder } from './launch.ts';

test.each([
  [['electron', '.', '--home', '/a farm'], '/a farm'],
  [['headrace', '--no-sandbox', '--home=/farm', '--lang=de'], '/farm'],
  [['headrace', '--home'], undefined],
  [['headrace'], undefined],
])('the home in %j is %s', (args, home) => {
  expect(homeArgument(args)).toBe(home);
});

test('a home has one profile, however it is spelt, and shares it with no other', () => {
  const profileOf = (folder) => profileFolder('/data', findHome(folder));
  expect(profileOf('/farms/a/')).toBe(profileOf('/farms/b/../a'));
  expect(profileOf('/farms/a')).not.toBe(profileOf('/farms/b'));
});
