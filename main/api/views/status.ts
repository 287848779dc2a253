import type { StatusView } from '../../model/views/results/status.ts';
import type { Status } from '../../status/repository-status.ts';
import type { Store } from '../../store/store.ts';
import { stoppingOf } from './stopping.ts';

export function presentStatus(
  store: Pick<Store, 'builds'>,
  { revision, state, builders, errors }: Status,
): StatusView {
  const builds = builders.map(({ builder, build, buildset, result, stuck, skipReason }) => {
    const built = build === null ? undefined : store.builds.get(build);
    return {
      builder,
      number: built?.number ?? null,
      result,
      stopping: stoppingOf(built),
      reused: (result !== null && built !== undefined && built.buildset !== buildset) || undefined,
      stuck,
      skipReason,
    };
  });
  return { revision, state, builds, ...(errors.length > 0 && { errors: [...errors] }) };
}
