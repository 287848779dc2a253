import { policyOfView } from '../../model/policy.ts';
import { isFailedCommit, type Report } from '../../sdk/report.ts';

const RESULTS = ['success', 'warnings', 'failure', 'exception'];

function transition(from: string, to: string): string {
  return `${from}To${to.charAt(0).toUpperCase()}${to.slice(1)}`;
}

/** All that a channel or a person can be notified of. */
export const EVENTS = [
  ...['started', 'finished', 'failed', ...RESULTS, 'culprit', 'missing'],
  ...RESULTS.flatMap((from) => RESULTS.map((to) => transition(from, to))),
];

/** The events that a report is an instance of. `failed` is another name for `failure`. */
export function eventsOf(report: Report): string[] {
  if (isFailedCommit(report)) return ['finished', 'failure', 'failed'];
  if (report.kind !== 'finished') return [report.kind];
  const { result, previousResult } = report.build;
  const followsPrevious = previousResult !== null && policyOfView(report.build).belongsToRef;
  return [
    'finished',
    result,
    ...(result === 'failure' ? ['failed'] : []),
    ...(followsPrevious ? [transition(previousResult, result)] : []),
  ];
}
