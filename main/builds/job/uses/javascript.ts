import { posix } from 'node:path';
import type { StepOutcome } from '../../../sdk/step.ts';
import type { JavaScriptRuns, Stage } from '../../../workflows/actions/manifest.ts';
import { provideTools } from '../../tools/tools.ts';
import { execute } from '../execute.ts';
import type { Frame, JobRun } from '../job-run.ts';
import { actionStateOf } from './action-state.ts';
import { type Inputs, inputVariables } from './inputs.ts';

export async function runJavaScript(
  run: JobRun,
  frame: Frame,
  { folder, runs, inputs }: { folder: string; runs: JavaScriptRuns; inputs: Inputs },
  stage: Stage,
): Promise<StepOutcome> {
  // Like GitHub, this runs an action that was written for an older Node on a newer one.
  const node = await findNode(run, runs.using === 'node24' ? '24' : '>=20,<25');
  return execute(run, frame, {
    argv: [node, posix.join(folder, runs[stage] ?? '')],
    env: inputVariables(inputs),
  });
}

/** An action's Node is not put on PATH, and `setup-node` does not change it. */
async function findNode(run: JobRun, version: string): Promise<string> {
  const { nodes } = actionStateOf(run);
  if (nodes[version] !== undefined) return nodes[version];
  const { os, found } = await provideTools(run.step, run.context, [{ name: 'node', version }]);
  return (nodes[version] =
    found.tools[0]?.program ?? `${found.prefix}/${os === 'win32' ? 'node.exe' : 'bin/node'}`);
}
