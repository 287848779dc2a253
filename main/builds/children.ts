import { EventEmitter, once } from 'node:events';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import type { Result } from '../model/result.ts';
import type { Queue } from '../queue/queue.ts';
import type { TriggerRequest } from '../sdk/step.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import type { BuildSetup } from './context.ts';

/** The build sets that trigger steps submit and wait for. */
export class Children {
  private readonly finishes = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly store: Pick<Store, 'builds' | 'buildsets' | 'requests' | 'changes'>,
    private readonly queue: Pick<Queue, 'submit' | 'cancelWaiting'>,
    private readonly stopBuild: (build: Build, reason: string) => void,
  ) {}

  /** Submits a build set for each scheduler, as children of the step. */
  submit(
    { configuration, build: { id } }: BuildSetup,
    step: number,
    request: TriggerRequest,
  ): { scheduler: string; buildset: number }[] {
    const { store, queue } = this;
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

  onFinished(buildset: number): void {
    this.finishes.emit(String(buildset));
  }

  async resultOf(buildset: number, signal: AbortSignal): Promise<Result> {
    for (;;) {
      signal.throwIfAborted();
      const { result } = this.store.buildsets.get(buildset);
      if (result) return result;
      await once(this.finishes, String(buildset), { signal });
    }
  }

  /**
   * Ends the builds that a step still waits for. They run in the slot of the step's build, so the step must not
   * end before they have.
   */
  async abandon(step: number, reason: string, signal: AbortSignal): Promise<void> {
    const { buildsets, requests, builds } = this.store;
    const awaited = buildsets.triggeredBy(step).filter((id) => buildsets.get(id).awaited);
    for (const id of awaited) this.queue.cancelWaiting(id);
    for (const request of awaited.flatMap((id) => requests.ofBuildset(id))) {
      const build = request.build === null ? undefined : builds.get(request.build);
      if (build?.result === null && build.stopReason === null) this.stopBuild(build, reason);
    }
    await Promise.all(awaited.map((id) => this.resultOf(id, signal)));
  }
}
