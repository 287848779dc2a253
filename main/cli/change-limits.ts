import type { Command } from 'commander';
import { BRIEF_CHANGES } from '../model/change.ts';

/** The query for the changes that a command prints. Scripts read its JSON, so that has them whole. */
export function changeLimitsOf(command: Command): string {
  return command.opts().json ? '' : BRIEF_CHANGES;
}
