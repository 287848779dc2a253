import { z } from 'zod';
import type { Clock } from '../concurrency/clock.ts';
import { validate } from '../errors/validate.ts';
import type { ChangeSourceDefinition } from '../model/farm.ts';
import { callFunction, type Catalog, lookUp } from '../sdk/catalog.ts';
import type { SourceContext } from '../sdk/change-source.ts';
import type { Source } from './poller.ts';
import { reportedChange } from './reported-change.ts';

const polled = z.object({
  position: z.json(),
  changes: z.array(reportedChange),
  warning: z.string().optional(),
  hasMore: z.boolean().optional(),
});

/** Lets a change source be polled as a repository is. A plugin's answer is checked before it is stored. */
export function openChangeSource(
  { type: typeName, options }: ChangeSourceDefinition,
  catalog: Catalog,
  { clock, ...environment }: { home: string; signal: AbortSignal; clock: Clock },
): Source & { address: string } {
  const type = lookUp(catalog.changeSources, typeName);
  const context: SourceContext<unknown> = {
    ...environment,
    options,
    call: (name, ...args) => callFunction(catalog, name, ...args),
  };
  let isFresh = true;
  return {
    address: type.address?.(options) ?? typeName,
    async poll(position) {
      const given = await type.poll({ ...context, position, isFresh, now: clock.now() });
      const answer = validate(polled, given, { whole: 'answer of "poll"', part: "poll's field" });
      isFresh = false;
      const changes = answer.changes.map(({ committedAt = clock.now(), ...change }) => ({
        ...change,
        committedAt,
        onDefaultBranch: change.branch === null,
      }));
      return { ...answer, changes };
    },
    acknowledge: async (position) => type.acknowledge?.(context, position),
    watch: (pollSoon) => type.watch?.(context, pollSoon),
  };
}
