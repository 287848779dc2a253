import type { PartView, StepView } from '../../model/views/builds/build.ts';
import { toTime } from '../../model/views/fields.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { Store } from '../../store/store.ts';

export function presentParts(
  store: Pick<Store, 'splits' | 'steps'>,
  build: number,
  presentStep: (step: StepRecord) => StepView,
): PartView[] {
  return store.splits.partsOf(build).map(({ id, number, worker, instance, result, text, ...times }) => {
    const steps = store.steps.ofBuild(build, id).map(presentStep);
    const done = steps.filter(
      (step) => step.result !== null && !['retry', 'cancelled'].includes(step.result),
    );
    return {
      ...{ number, worker, instance, result, text, steps },
      startedAt: toTime(times.startedAt),
      finishedAt: toTime(times.finishedAt),
      files: done.reduce((sum, { files }) => sum + (files ?? 0), 0),
    };
  });
}
