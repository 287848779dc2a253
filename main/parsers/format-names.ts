export const logFormats = [
  'auto',
  'automake',
  'tap',
  'trial',
  'go',
  'cargo',
  'node',
  'vitest',
  'jest',
  'mocha',
  'pytest',
  'unittest',
  'ctest',
  'googletest',
  'none',
] as const;

export type LogFormat = (typeof logFormats)[number];
