export type { ChangeLimits } from '../contract/change-limits.ts';
