import type { StepRecord } from '../../store/builds/steps.ts';
import type { Commands } from '../commands/commands.ts';
import type { Journal } from './journal.ts';
import type { StepReport } from './step-report.ts';

/** The internal objects behind one running step. */
export interface StepRuntime {
  readonly record: StepRecord;
  readonly journal: Journal;
  readonly commands: Commands;
  readonly report: StepReport;
  readonly signal: AbortSignal;
}
