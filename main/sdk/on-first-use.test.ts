import { expect, test, vi } from 'vitest';
import { onFirstUse } from './on-first-use.ts';

test('the object is made once, at the first look into it, and then reads as itself', () => {
  const make = vi.fn(() => ({ git: 1, svn: 2 }));
  const types = onFirstUse(make);
  expect(make).not.toHaveBeenCalled();

  expect([types.git, 'svn' in types, Object.hasOwn(types, 'toString')]).toEqual([1, true, false]);
  expect({ ...types }).toEqual({ git: 1, svn: 2 });
  expect(make).toHaveBeenCalledOnce();
});
