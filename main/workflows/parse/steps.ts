import { type JobStep, listOf, objectOf, type Template } from '../../model/workflow.ts';
import { asText, toCondition } from '../templates.ts';

/** The `steps` of a job or of a composite action, which the parser has checked. */
export function toSteps(steps: Template | undefined, lineOf: (index: number) => number = () => 1): JobStep[] {
  return listOf(steps).map((written, index) => {
    const step = objectOf(written);
    const base = {
      id: asText(step.id) || `__step_${index + 1}`,
      name: step.name,
      if: toCondition(step.if),
      env: step.env,
      continueOnError: step['continue-on-error'],
      timeoutMinutes: step['timeout-minutes'],
      line: lineOf(index),
    };
    if (step.uses !== undefined) return { ...base, uses: asText(step.uses), with: step.with };
    return { ...base, run: step.run ?? '', shell: step.shell, workingDirectory: step['working-directory'] };
  });
}
