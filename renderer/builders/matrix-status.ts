import type { Result } from '../../main/model/result.ts';
import { isFailure, type Status } from '../ui/status.tsx';

const MOST_URGENT_FIRST = [
  'failure',
  'exception',
  null,
  'retry',
  'cancelled',
  'warnings',
  'success',
  'skipped',
] satisfies (Result | null)[];

export function byUrgency(first: { result: Result | null }, second: { result: Result | null }): number {
  return MOST_URGENT_FIRST.indexOf(first.result) - MOST_URGENT_FIRST.indexOf(second.result);
}

/** How the builds of a matrix stand together. `builds` has one for each builder that has any. */
export function matrixStatus(builds: { result: Result | null }[]): { status: Status; text: string } {
  const [first] = builds.toSorted(byUrgency);
  if (!first) return { status: 'pending', text: 'No result' };
  const status = first.result ?? 'running';
  const isAlike = (result: Result | null): boolean =>
    isFailure(first.result) ? isFailure(result) : result === first.result;
  const count = builds.filter(({ result }) => isAlike(result)).length;
  const word = isFailure(first.result) ? 'failed' : status === 'success' ? 'passed' : status;
  return {
    status,
    text: count < builds.length ? `${count} of ${builds.length} ${word}` : `${count} ${word}`,
  };
}
