import type { ReactNode } from 'react';
import type { TestCounts, TestStatus } from '../../main/model/findings.ts';
import type { Result } from '../../main/model/result.ts';
import { toneOf } from './status.tsx';

/** The statuses of tests, in the order in which they are listed. */
export const TEST_STATUSES = ['failed', 'passed', 'skipped'] as const;

export const TEST_LOOKS: Record<TestStatus, Result> = {
  failed: 'failure',
  passed: 'success',
  skipped: 'skipped',
};

export function countTests({ passed, failed, skipped }: TestCounts): number {
  return passed + failed + skipped;
}

/** Such as "2 failed, 40 passed". `compact` leaves out the skipped. Nothing, if there are no tests. */
export function TestTally({ counts, compact = false }: { counts: TestCounts; compact?: boolean }): ReactNode {
  const shown = TEST_STATUSES.filter((status) => counts[status] > 0 && !(compact && status === 'skipped'));
  if (shown.length === 0) return null;
  return (
    <span className="block truncate text-muted tabular-nums">
      {shown.map((status, index) => (
        <span key={status}>
          {index > 0 && ', '}
          <span data-tone={toneOf(TEST_LOOKS[status])} className="text-tone">
            {counts[status].toLocaleString('en')} {status}
          </span>
        </span>
      ))}
    </span>
  );
}
