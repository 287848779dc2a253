import { type BuildProgress, type BuildState, buildState } from '../../main/model/build-state.ts';
import { isFailure, type Status } from '../ui/status.tsx';

const MOST_URGENT_FIRST = [
  'failure',
  'exception',
  'running',
  'stopping',
  'retry',
  'cancelled',
  'warnings',
  'success',
  'skipped',
] satisfies BuildState[];

export function byUrgency(first: BuildProgress, second: BuildProgress): number {
  return MOST_URGENT_FIRST.indexOf(buildState(first)) - MOST_URGENT_FIRST.indexOf(buildState(second));
}

/** The combined status of a matrix, given one build of each of its builders that has any. */
export function matrixStatus(builds: BuildProgress[]): { status: Status; text: string } {
  const [first] = builds.toSorted(byUrgency);
  if (!first) return { status: 'pending', text: 'No result' };
  const status = buildState(first);
  const isAlike = (build: BuildProgress): boolean =>
    isFailure(first.result) ? isFailure(build.result) : buildState(build) === status;
  const count = builds.filter(isAlike).length;
  const word = isFailure(first.result) ? 'failed' : status === 'success' ? 'passed' : status;
  return {
    status,
    text: count < builds.length ? `${count} of ${builds.length} ${word}` : `${count} ${word}`,
  };
}
