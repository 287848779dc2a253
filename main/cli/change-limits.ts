import type { Command } from 'commander';
import { BRIEF_CHANGES } from '../model/change.ts';

/** The query for the changes that a command prints. With `--json` it has no limits, since scripts read that. */
export function changeLimitsOf(command: Command): string {
  return command.opts().json ? '' : BRIEF_CHANGES;
}
