import type { StatusView } from '../../model/views/status.ts';
import type { Status } from '../../status/repository-status.ts';
import type { Store } from '../../store/store.ts';

export function presentStatus(
  store: Pick<Store, 'builds'>,
  { revision, state, builders, errors }: Status,
): StatusView {
  const builds = builders.map(({ builder, build, result, stuck, skipReason }) => {
    return {
      builder,
      number: build === null ? null : store.builds.get(build).number,
      result,
      stuck,
      skipReason,
    };
  });
  return { revision, state, builds, ...(errors.length > 0 && { errors: [...errors] }) };
}
