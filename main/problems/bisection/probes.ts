import type { Outcome } from '../../model/problem.ts';
import type { Queue } from '../../queue/queue.ts';
import type { Build } from '../../store/builds.ts';
import type { Problem } from '../../store/problems/problems.ts';
import type { Span } from '../../store/problems/spans.ts';
import type { Store } from '../../store/store.ts';
import type { Evidence } from '../evidence.ts';

/** In minutes of head start: behind whatever is submitted in the next century. */
const LOWEST_PRIORITY = -100 * 366 * 24 * 60;

/** The failed build that probes imitate. Retention may have deleted the first. */
export function modelOf(
  { builds }: Pick<Store, 'builds'>,
  { builder, firstNumber, lastNumber }: Problem,
): Build | undefined {
  return builds.find(builder, firstNumber) ?? builds.find(builder, lastNumber);
}

/** Asks for a build that differs from the model only in its revision. */
export function submitBisectionBuild(
  store: Store,
  queue: Queue,
  model: Build,
  span: Span,
  revision: string,
): void {
  const original = store.buildsets.get(model.buildset);
  const probe = queue.submit({
    builders: [model.builder],
    reason: `bisecting the failure of #${model.number}`,
    span: span.id,
    repository: span.repository,
    branch: model.branch,
    revision,
    exact: true,
    priority: LOWEST_PRIORITY,
    properties: original.properties,
    schedulerProperties: { ...original.schedulerProperties, scheduler: original.scheduler ?? '' },
  });
  store.buildsets.copyOtherPins(original, store.buildsets.get(probe));
}

/** What a probe shows of a problem. */
export function outcomeIn(problem: Problem, probe: Evidence, model: Evidence): Outcome {
  const outcome = probe.outcomeOf(problem);
  // With no halt in between, a commit that does not compile fails its tests too.
  const expected = model.failedBefore(problem.step);
  const isSpoilt = probe.failedBefore(problem.step).some((step) => !expected.includes(step));
  if (outcome === 'absent') return problem.isNewTest && !isSpoilt ? 'passed' : 'unknown';
  return outcome === 'failed' && isSpoilt ? 'unknown' : outcome;
}
