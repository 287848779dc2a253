import { UserError } from '../../../errors/user-error.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import {
  needlessInputs,
  refusedInputs,
  SERVED_ACTIONS,
  type ServedAction,
} from '../../../workflows/actions/served-actions.ts';
import type { Frame, JobRun } from '../job-run.ts';
import type { Inputs } from '../uses/inputs.ts';
import { restoreAndSaveCache, restoreCache, saveCache } from './cache.ts';
import { checkout } from './checkout.ts';
import { downloadArtifact } from './download-artifact.ts';
import { withPackageCache } from './package-cache.ts';
import { ServedStep } from './served-step.ts';
import { setupGo, setupJava, setupNode, setupPython } from './setup.ts';
import { uploadArtifact } from './upload-artifact.ts';

const HANDLERS: Record<ServedAction, (step: ServedStep) => Promise<StepOutcome>> = {
  'actions/checkout': checkout,
  'actions/setup-node': withPackageCache('node', setupNode),
  'actions/setup-python': withPackageCache('python', setupPython),
  'actions/setup-go': withPackageCache('go', setupGo),
  'actions/setup-java': withPackageCache('java', setupJava),
  'actions/upload-artifact': uploadArtifact,
  'actions/download-artifact': downloadArtifact,
  'actions/cache': restoreAndSaveCache,
  'actions/cache/restore': restoreCache,
  'actions/cache/save': saveCache,
};

/** Does the work of one of GitHub's own actions with the farm's checkout, tools, artifacts or caches. */
export function serve(
  run: JobRun,
  frame: Frame,
  { action, version, inputs }: { action: ServedAction; version: number; inputs: Inputs },
): Promise<StepOutcome> {
  const refused = refusedInputs(action, inputs);
  if (refused.length > 0) throw new UserError('failed', refused.join('\n'));
  for (const note of needlessInputs(action, inputs)) run.step.note(note);
  const given = Object.entries(inputs).filter(([, value]) => value !== '');
  return HANDLERS[action](
    new ServedStep(run, frame, version, { ...SERVED_ACTIONS[action].defaults, ...Object.fromEntries(given) }),
  );
}
