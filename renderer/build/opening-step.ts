import type { BuildDetail, StepView } from '../../main/model/views/builds/build.ts';

/** The step to show until the user chooses one: where the build is now, or where it went wrong. */
export function openingStep({ result, steps }: Pick<BuildDetail, 'result' | 'steps'>): StepView | undefined {
  const reached = steps.filter((step) => step.state !== 'pending' && step.result !== 'skipped');
  if (result === null) return reached.at(-1) ?? steps[0];
  // The last step of a workflow's job usually has nothing to show.
  if (result === 'success')
    return reached.findLast(({ logs }) => logs.length > 0) ?? reached.at(-1) ?? steps[0];

  // A step's result may differ from its effect on the build, as when a failure only warns.
  return (
    reached.find((step) => step.result === result) ??
    reached.find((step) => step.result !== 'success') ??
    reached.at(-1) ??
    steps[0]
  );
}

/** The tab to show at first. Failed tests say more than the log of the step that ran them. */
export function openingTab(build: Pick<BuildDetail, 'result' | 'steps'>): 'steps' | 'tests' {
  const step = build.result && openingStep(build);
  return step && step.result !== 'success' && step.tests.failed > 0 ? 'tests' : 'steps';
}
