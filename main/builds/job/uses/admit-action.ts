import { UserError } from '../../../errors/user-error.ts';
import { isInUse } from '../../../workflows/actions/is-in-use.ts';
import type { JobRun } from '../job-run.ts';

/** An untrusted build gets only the actions of repositories that the default branch uses. */
export async function admitAction({ context, step }: JobRun, wanted: string): Promise<void> {
  const { policy, definition, configuration, repositories } = context;
  if (!policy.isConfined) return;
  const name = definition.pipeline?.repository ?? '';
  const repository = repositories.get(name);
  const globs = configuration.farm.repositories.get(name)?.pipeline?.files ?? [];
  if (
    !(await step.once('admit action', () => repository !== undefined && isInUse(wanted, repository, globs)))
  )
    throw new UserError(
      'failed',
      `An untrusted build gets only actions that the default branch uses, and that has none of ${wanted}. Use it there first.`,
    );
}
