import type { Build } from '../../store/builds/builds.ts';

/** The `stopping` field of a build's views, which is left out unless it is true. */
export function stoppingOf(build: Pick<Build, 'result' | 'stopReason'> | undefined): true | undefined {
  return (build?.result === null && build.stopReason !== null) || undefined;
}
