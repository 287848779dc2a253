import type { CommandEnd, RunAheadRule } from '../protocol/commands.ts';

/** The state of a chain of commands that were sent ahead. Once it is `broken`, the master decides what runs. */
export type ChainState = 'going' | 'halted' | 'broken';

export function mayRun(before: ChainState, { alwaysRun }: RunAheadRule): boolean {
  return before === 'going' || (before === 'halted' && alwaysRun);
}

/** The chain's state after a command has ended. `before` is its state when that command's turn came. */
export function chainStateAfter(before: ChainState, end: CommandEnd, { halt }: RunAheadRule): ChainState {
  if (before === 'broken' || ['stopped', 'lost', 'diskFull'].includes(end.kind)) return 'broken';
  if (end.kind === 'skipped') return before;
  const halts =
    end.kind === 'exited' ? (halt.byCode[end.code] ?? (end.code !== 0 && halt.onFailure)) : halt.onFailure;
  return halts ? 'halted' : before;
}
