import type { Build } from '../../store/builds/builds.ts';
import type { Store } from '../../store/store.ts';

/** Gives each build once, after its end. It reads only what has happened since it was last asked. */
export class FinishedBuilds {
  private newestSeen: number;
  private unfinished: Build[];

  constructor(private readonly store: Pick<Store, 'builds'>) {
    this.newestSeen = store.builds.list({ before: Number.MAX_SAFE_INTEGER, limit: 1 })[0]?.id ?? 0;
    this.unfinished = store.builds.running();
  }

  /** The builds that have finished since the last call, reading at most `limit` new ones. Null if nothing has changed. */
  take(limit: number): Build[] | null {
    const { builds } = this.store;
    const started = builds.after(this.newestSeen, limit);
    this.newestSeen = started.at(-1)?.id ?? this.newestSeen;
    const seen = [...this.unfinished.flatMap(({ id }) => builds.withId(id) ?? []), ...started];
    this.unfinished = seen.filter(({ result }) => result === null);
    const finished = seen.filter(({ result }) => result !== null);
    return started.length + finished.length > 0 ? finished : null;
  }
}
