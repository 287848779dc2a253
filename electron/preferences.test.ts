import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../main/workers/workers.fixture.ts';
import { Preferences } from './preferences.ts';

test('preferences are kept, and damage loses no more than it must', () => {
  const file = join(scratchFolder(), 'desktop.json');
  new Preferences(file).change({ muted: ['fixed'] });
  expect(new Preferences(file).current.muted).toEqual(['fixed']);
  writeFileSync(file, '{ "muted": ["try"], "window": 7 }');
  expect(new Preferences(file).current).toEqual({
    muted: ['try'],
    notifiesOfAllBranches: false,
    window: null,
    remote: null,
  });
  writeFileSync(file, '{ "mut');
  expect(new Preferences(file).current.muted).toEqual([]);
});
