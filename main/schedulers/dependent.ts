import { z } from 'zod';
import type { Farm } from '../model/farm.ts';
import { flag, reference } from '../model/options.ts';
import { isPass } from '../model/result.ts';
import { defineScheduler } from '../sdk/scheduler.ts';

const options = z
  .object({
    upstream: reference('scheduler').describe('The scheduler whose builds must all pass first.'),
    onlyNewest: flag().default(false).meta({
      common: true,
      description:
        'Skips a revision if a newer revision of the same branch has already passed. Use this for deployments.',
    }),
  })
  .describe('Builds the same source once all the builders of another scheduler have passed.');

/** For each repository and branch, the `sourceOrder` of the newest source that has passed. */
type State = Record<string, number>;

export const dependent = defineScheduler({
  options,
  summary: ({ upstream }) => `After every builder of ${upstream} has passed`,
  initialState: (): State => ({}),
  holds: () => ({}),

  check(_options, farm, name) {
    const chain = [name];
    for (let next = upstreamOf(farm, name); next !== undefined; next = upstreamOf(farm, next)) {
      if (next === name)
        return { option: 'upstream', message: `${[...chain, name].join(' → ')} is a circle. Break it` };
      if (chain.includes(next)) break;
      chain.push(next);
    }
    return undefined;
  },

  onRepositoryRenamed({ state }, from, to) {
    for (const [key, sourceOrder] of Object.entries(state)) {
      const [repository, branch] = JSON.parse(key) as [string | null, string | null];
      if (repository !== from) continue;
      Reflect.deleteProperty(state, key);
      state[keyOf(to, branch)] = sourceOrder;
    }
  },

  onBuildsetFinished(scheduler, { scheduler: upstream, result, built, sourceOrder }) {
    const { options, state } = scheduler;
    if (upstream !== options.upstream || !isPass(result) || !built) return;
    if (options.onlyNewest) {
      const branch = keyOf(built.repository, built.branch);
      if (sourceOrder < (state[branch] ?? 0)) return;
      state[branch] = sourceOrder;
    }
    scheduler.submit({ ...built, reason: `${upstream} passed` });
  },
});

function keyOf(repository: string | null, branch: string | null): string {
  return JSON.stringify([repository, branch]);
}

function upstreamOf(farm: Farm, name: string): string | undefined {
  const scheduler = farm.schedulers.get(name);
  return scheduler?.type === 'dependent' ? options.parse(scheduler.options).upstream : undefined;
}
