import { EventEmitter, once } from 'node:events';
import type { Result } from '../model/result.ts';
import type { Queue } from '../queue/queue.ts';
import type { Build } from '../store/builds.ts';
import type { Store } from '../store/store.ts';

/** The build sets that trigger steps wait for. */
export class Children {
  private readonly finishes = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly store: Store,
    private readonly queue: Queue,
    private readonly stopBuild: (build: Build, reason: string) => void,
  ) {}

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

  /** Ends what a step still waits for. The step lends them its slot, so it must not end before they have. */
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
