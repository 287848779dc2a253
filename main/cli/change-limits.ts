import type { Command } from 'commander';
import type { ChangeLimits } from '../contract/change-limits.ts';
import { BRIEF_CHANGES } from '../model/source/change.ts';

/** The query for the changes that a command prints. With `--json` it has no limits, since scripts read that. */
export function changeLimitsOf(command: Command): ChangeLimits {
  return command.opts().json ? {} : BRIEF_CHANGES;
}
