import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { TriggerRequest } from '../../sdk/step.ts';
import type { BuildContext } from '../context.ts';

/** Submits a build set for each scheduler, as children of the step. */
export function submitChildren(
  { store, queue, configuration, build: { id } }: BuildContext,
  step: number,
  request: TriggerRequest,
): { scheduler: string; buildset: number }[] {
  const { schedulers } = configuration.farm;
  const build = store.builds.get(id);
  const asked = store.buildsets.get(build.buildset);
  const source = request.updateSourceStamp
    ? { repository: build.repository, revision: build.revision, sameSourceAs: asked.id }
    : { repository: asked.repository, revision: asked.revision };

  return request.schedulers.map((name) => {
    const scheduler = schedulers.get(name);
    if (!scheduler) throw new UserError('invalid', noSuch('scheduler', name, schedulers.keys()));
    const buildset = queue.submit({
      ...source,
      branch: asked.branch,
      exact: true,
      clean: asked.clean,
      patch: asked.patch,
      untrusted: asked.trust === 'untrusted',
      changes: store.changes.ofBuild(id).ids,
      scheduler: name,
      builders: scheduler.builders,
      priority: scheduler.priority,
      schedulerProperties: scheduler.properties,
      properties: request.properties,
      reason: `triggered by ${buildLabel(build)}`,
      owner: asked.owner,
      parent: { step, waits: request.waitForFinish },
    });
    return { scheduler: name, buildset };
  });
}
