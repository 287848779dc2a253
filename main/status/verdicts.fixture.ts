import type { Store } from '../store/store.ts';
import { RefWriter } from './ref-writer.ts';
import { VerdictRecorder } from './verdict-recorder.ts';

const farm = () => ({ builders: new Map(), repositories: new Map() });

/** Records the verdict of a build that a test has finished in the store, as the engine would. */
export function recordVerdict(store: Store, id: number): void {
  const build = store.builds.get(id);
  const writer = new RefWriter(store, () => undefined);
  new VerdictRecorder({ store, writer, farm }).onBuildFinished(build, build.result);
}
