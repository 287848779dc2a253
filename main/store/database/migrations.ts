import { format1 } from './migrations/format-1.ts';
import { format2 } from './migrations/format-2.ts';
import { format3 } from './migrations/format-3.ts';

/**
 * Migration n is at index n - 1, and `user_version` counts those applied. One that has been released is
 * never edited. Times are milliseconds since 1970.
 */
export const migrations: readonly string[] = [format1, format2, format3];
