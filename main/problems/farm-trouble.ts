import { isPass } from '../model/result.ts';
import type { StepRecord } from '../store/steps.ts';
import type { Store } from '../store/store.ts';

/**
 * A build's steps up to the first that the farm itself spoilt. Later ones ran without the source, the disk or
 * the files that they need, so none of these says anything about the commit.
 */
export function stepsBeforeFarmTrouble(store: Store, steps: StepRecord[]): StepRecord[] {
  const first = steps.findIndex((step) => isFarmTrouble(store, step));
  return first < 0 ? steps : steps.slice(0, first);
}

function isFarmTrouble(store: Store, { id, result, hasFailedCheckout }: StepRecord): boolean {
  if (result !== 'failure') return result === 'retry' || result === 'exception';
  // A checkout runs none of the commit's code. It fails by the origin, the network or a worker's tools.
  if (hasFailedCheckout) return true;
  const failedChildren = store.buildsets
    .triggeredBy(id)
    .map((child) => store.buildsets.get(child))
    .filter((child) => child.awaited && !isPass(child.result ?? 'cancelled'));
  return failedChildren.length > 0 && !failedChildren.some((child) => failsByItsSource(store, child.id));
}

function failsByItsSource(store: Store, buildset: number): boolean {
  return store.builds
    .ofBuildset(buildset)
    .filter(({ result }) => result === 'failure')
    .flatMap(({ id }) => stepsBeforeFarmTrouble(store, store.steps.ofBuild(id)))
    .some(({ result }) => result === 'failure' || result === 'warnings');
}
