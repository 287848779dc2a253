import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Home } from '../main/files/home.ts';

/** The value of `--home`. The other arguments are Chromium's. */
export function homeArgument(args: string[]): string | undefined {
  const { home } = parseArgs({ args, options: { home: { type: 'string' } }, strict: false }).values;
  return typeof home === 'string' ? home : undefined;
}

/** Chromium allows one instance for each profile, so a profile for each home gives one app for each farm. */
export function profileFolder(userData: string, home: Home): string {
  return join(userData, 'profiles', createHash('sha256').update(home.folder).digest('hex').slice(0, 12));
}
