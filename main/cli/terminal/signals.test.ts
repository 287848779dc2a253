import { expect, test } from 'vitest';
import { signalsOf } from './signals.ts';

test('closing the console ends a master on Windows, where elsewhere SIGHUP reloads', () => {
  expect(signalsOf('win32')).toEqual({ end: ['SIGINT', 'SIGBREAK', 'SIGHUP'], reload: [] });
  expect(signalsOf('darwin')).toEqual({ end: ['SIGINT', 'SIGTERM'], reload: ['SIGHUP'] });
});
