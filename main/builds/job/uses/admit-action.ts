import { UserError } from '../../../errors/user-error.ts';
import { repositoriesUsedIn } from '../../../workflows/actions/action-name.ts';
import type { JobRun } from '../job-run.ts';

const LOCAL_ACTIONS = ['**/action.yml', '**/action.yaml'];
const MAX_FILE_BYTES = 1024 * 1024;

/**
 * The master's keys may open private repositories, so an untrusted build gets only the actions of repositories that
 * the default branch uses, in a workflow or in an action of its own.
 */
export async function admitAction({ context, step }: JobRun, wanted: string): Promise<void> {
  const { policy, definition, configuration, repositories } = context;
  if (!policy.isConfined) return;
  const name = definition.pipeline?.repository ?? '';
  const isUsed = await step.once('admit action', async () => {
    const repository = repositories.get(name);
    const globs = configuration.farm.repositories.get(name)?.pipeline?.files ?? [];
    const tip = await repository?.resolve({ branch: null, revision: null });
    for (const file of (tip && (await repository?.files?.(tip, [...globs, ...LOCAL_ACTIONS]))) ?? []) {
      const text = file.size > MAX_FILE_BYTES ? '' : (await file.read()).toString();
      if (repositoriesUsedIn(text).includes(wanted.toLowerCase())) return true;
    }
    return false;
  });
  if (!isUsed)
    throw new UserError(
      'failed',
      `An untrusted build gets only actions that the default branch uses, and that has none of ${wanted}. Use it there first.`,
    );
}
