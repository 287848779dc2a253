import type { CommandEnd, RunAheadRule } from '../protocol/commands.ts';

/** How a chain of commands stands after one of them. Once it is `broken`, the master decides what runs. */
export type Standing = 'going' | 'halted' | 'broken';

export function mayRun(before: Standing, { alwaysRun }: RunAheadRule): boolean {
  return before === 'going' || (before === 'halted' && alwaysRun);
}

/** `before` is how the chain stood when the command's turn came. */
export function standingAfter(before: Standing, end: CommandEnd, { halt }: RunAheadRule): Standing {
  if (before === 'broken' || ['stopped', 'lost', 'diskFull'].includes(end.kind)) return 'broken';
  if (end.kind === 'skipped') return before;
  const halts =
    end.kind === 'exited' ? (halt.byCode[end.code] ?? (end.code !== 0 && halt.onFailure)) : halt.onFailure;
  return halts ? 'halted' : before;
}
