import type { UsesStep } from '../../../model/workflow.ts';
import type { ActionManifest } from '../../../workflows/actions/manifest.ts';
import type { Frame, JobRun } from '../job-run.ts';

export type Inputs = Readonly<Record<string, string>>;

/** A step's `with`, by names in lower case. */
export async function givenInputs(run: JobRun, step: UsesStep, frame: Frame): Promise<Inputs> {
  const given = Object.entries(await run.texts(step.with, frame));
  return Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value]));
}

/**
 * Fills in an action's default inputs. As on GitHub, an undeclared input is passed on, and `required` is not
 * enforced.
 */
export async function withDefaults(
  run: JobRun,
  action: ActionManifest,
  given: Inputs,
  frame: Frame,
): Promise<Inputs> {
  const rest = new Map(Object.entries(given));
  const declared: [string, string][] = [];
  for (const [name, input] of Object.entries(action.inputs)) {
    declared.push([name, rest.get(name.toLowerCase()) ?? (await run.text(input.default ?? '', frame))]);
    rest.delete(name.toLowerCase());
  }
  return Object.fromEntries([...declared, ...rest]);
}

/** The warnings that GitHub gives about a step's inputs. */
export function inputWarnings({ inputs, runs }: ActionManifest, given: Inputs): string[] {
  const declared = new Map(Object.entries(inputs).map(([name, input]) => [name.toLowerCase(), input]));
  return Object.keys(given).flatMap((name) => {
    const input = declared.get(name);
    if (input)
      return input.deprecationMessage ? `The input "${name}" is deprecated: ${input.deprecationMessage}` : [];
    // A bare image or Dockerfile declares nothing.
    return runs.using === 'docker' && (declared.size === 0 || name === 'args' || name === 'entrypoint')
      ? []
      : `The action declares no input "${name}".`;
  });
}

export function inputVariables(inputs: Inputs): Record<string, string> {
  return Object.fromEntries(
    Object.entries(inputs).map(([name, value]) => [
      `INPUT_${name.replaceAll(' ', '_').toUpperCase()}`,
      value,
    ]),
  );
}
