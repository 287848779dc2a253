import { machineOf } from '../../model/machine-name.ts';
import { isPass, worst } from '../../model/result.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import type { Batch, Part } from '../../store/builds/splits.ts';
import { plural } from '../../text/plural.ts';
import { sum, type TimedBatch } from './timings.ts';

export interface SplitOutcome extends StepOutcome {
  readonly text: string;
  /** True if tests failed, and the step would have failed without them too. */
  readonly hasOwnFailure: boolean;
}

/** Nothing of a lost batch counts, since its files run again. */
export function isLost({ record }: Batch): boolean {
  return record.result === 'retry';
}

/**
 * The files that are in no batch. After an exception in a batch there are none, since further batches would hit the
 * same error.
 */
export function filesLeft(files: readonly string[], batches: readonly Batch[]): string[] {
  if (batches.some(({ record }) => record.result === 'exception')) return [];
  const taken = new Set(batches.filter((batch) => !isLost(batch)).flatMap((batch) => batch.files));
  return files.filter((file) => !taken.has(file));
}

/** The batches that have finished and were not lost. */
export function counted(batches: readonly Batch[]): Batch[] {
  return batches.filter((batch) => batch.record.result !== null && !isLost(batch));
}

/** The batches that show how long their files take. */
export function timed(batches: readonly Batch[]): TimedBatch[] {
  return batches.flatMap(({ worker, files, report, record: { result, startedAt, finishedAt } }) => {
    if (result !== 'success' && result !== 'warnings' && result !== 'failure') return [];
    const failedFiles = result === 'failure' && report.failedFiles.length === 0 ? files : report.failedFiles;
    const ms = Math.max((finishedAt ?? 0) - (startedAt ?? 0), 1);
    return { worker, files, failedFiles, ms, reported: new Map(report.times) };
  });
}

/** How a split step ends, once all its batches have. */
export function outcomeOf(all: readonly Batch[], parts: readonly Part[]): SplitOutcome {
  const batches = counted(all);
  const result = batches.map(({ record }) => record.result ?? 'exception').reduce(worst, 'skipped');
  // A batch's test runner may have crashed before it reached some of the tests.
  const unexplained = batches.filter(
    ({ record }) => !isPass(record.result ?? 'exception') && record.failed === 0,
  );
  const incomplete = batches.filter(({ record }) => record.hasIncompleteTests);
  const cause = [...unexplained, ...incomplete].find(({ record }) => record.result === result);
  const muted = sum(batches, ({ record }) => (record.result === 'failure' ? 0 : record.failed));
  const unfit = parts.filter((part) => part.result === 'failure').map(machineOf);
  const files = plural(
    sum(batches, (batch) => batch.files.length),
    'file',
  );
  const words = [
    muted > 0 && `${muted} muted`,
    cause && `batch ${cause.number} on ${machineOf(cause)}: ${cause.record.text}`,
    `${files} on ${plural(new Set(batches.map(machineOf)).size, 'worker')}`,
    unfit.length > 0 && `${unfit.join(', ')} could not join`,
  ];
  const hasTests = batches.some(({ record }) => record.passed + record.failed + record.skipped > 0);
  const hasFailedTests = batches.some(({ record }) => record.failed > 0);
  return {
    result,
    text: words.filter(Boolean).join('; '),
    incomplete: incomplete.length > 0 || (hasTests && unexplained.length > 0),
    hasOwnFailure: hasFailedTests && unexplained.length > 0,
  };
}
