import { type JobStep, type JsonObject, listOf, objectOf, type Template } from '../../model/workflow.ts';
import { uniqueNames } from '../matrix.ts';
import { asText, toCondition } from '../templates.ts';

/** Each step with its index in the file. The steps of a `parallel` group take its place, and share its index. */
export function flatSteps(steps: Template | undefined): [step: JsonObject, index: number][] {
  return listOf(steps).flatMap((written, index) =>
    listOf(objectOf(written).parallel ?? written).map((step): [JsonObject, number] => [
      objectOf(step),
      index,
    ]),
  );
}

/** The `steps` of a job or of a composite action, which the parser has checked. */
export function toSteps(steps: Template | undefined, lineOf: (index: number) => number = () => 1): JobStep[] {
  const unique = uniqueNames('_');
  // These are GitHub's ids, which `github.action` shows: `__run`, `__run_2`, `__self` and `__owner_name`.
  const idFor = (uses: string): string => {
    const [, repository = uses ? 'self' : 'run'] = /^(\w[\w.-]*\/[\w.-]+)/.exec(uses) ?? [];
    return unique(`__${repository.replace(/[^\w-]/g, '_')}`);
  };
  return flatSteps(steps).map(([step, index]) => {
    const base = {
      id: asText(step.id) || idFor(asText(step.uses)),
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
