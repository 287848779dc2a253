import { isPass } from '../model/result.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import type { Store } from '../store/store.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'steps'>;

/**
 * A build's steps up to the first that failed because of the infrastructure. Later ones ran without the source, the disk or
 * the files that they need, so none of these says anything about the commit.
 */
export function stepsBeforeInfrastructureFailure(store: Tables, steps: StepRecord[]): StepRecord[] {
  const first = steps.findIndex((step) => isInfrastructureFailure(store, step));
  return first < 0 ? steps : steps.slice(0, first);
}

function isInfrastructureFailure(store: Tables, { id, result, hasFailedCheckout }: StepRecord): boolean {
  if (result !== 'failure') return result === 'retry' || result === 'exception';
  // A checkout runs none of the commit's code. It fails by the origin, the network or a worker's tools.
  if (hasFailedCheckout) return true;
  const failedChildren = store.buildsets
    .triggeredBy(id)
    .map((child) => store.buildsets.get(child))
    .filter((child) => child.awaited && !isPass(child.result ?? 'cancelled'));
  return failedChildren.length > 0 && !failedChildren.some((child) => failsByItsSource(store, child.id));
}

function failsByItsSource(store: Tables, buildset: number): boolean {
  return store.builds
    .ofBuildset(buildset)
    .filter(({ result }) => result === 'failure')
    .flatMap(({ id }) => stepsBeforeInfrastructureFailure(store, store.steps.ofBuild(id)))
    .some(({ result }) => result === 'failure' || result === 'warnings');
}
