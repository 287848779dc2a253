import { buildLabel } from '../../model/build-label.ts';
import type { SourcedProperties } from '../../store/builds/builds.ts';
import type { Request } from '../../store/queue/requests.ts';
import type { Store } from '../../store/store.ts';

/** The properties that a request gets from those that it needs. Of two with one name, the later in the plan wins. */
export function outputsFor(
  { requests, builds }: Pick<Store, 'requests' | 'builds'>,
  { id }: Request,
): SourcedProperties {
  const entries = requests.neededBy(id).flatMap(({ build, reusedFrom }) => {
    const answer = build ?? reusedFrom;
    const names = answer === null ? [] : builds.definition(answer).outputs;
    if (answer === null || names.length === 0) return [];
    const source = `output of ${buildLabel(builds.get(answer))}`;
    return Object.entries(builds.properties(answer))
      .filter(([name]) => names.includes(name))
      .map(([name, { value }]) => [name, { value, source }] as const);
  });
  return Object.fromEntries(entries);
}
