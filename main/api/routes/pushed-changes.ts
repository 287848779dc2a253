import type { z } from 'zod';
import { PUSHED, receive, type Received } from '../../changes/intake.ts';
import { underPrefix } from '../../changes/prefix.ts';
import type { Repositories } from '../../changes/repositories.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { push } from '../../contract/pushed-changes.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Caller } from '../../model/caller.ts';
import type { Change, NewChange } from '../../model/change.ts';
import type { ChangeView } from '../../model/views/change.ts';
import type { Store } from '../../store/store.ts';
import { checkedSource } from '../checked-source.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { LazyList } from '../http/lazy-json.ts';
import { presentChange } from '../views/history.ts';
import type { Presenter } from '../views/presenter.ts';
import { named } from './addressing.ts';

export interface ChangeDeps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
  readonly repositories: Pick<Repositories, 'poller' | 'snapshot'>;
  readonly submitChanges: (changes: readonly NewChange[]) => Change[];
}

export function pushedChangeRoutes(deps: ChangeDeps): Endpoint[] {
  return [
    endpoint(
      'POST /changes',
      {
        role: 'report',
        summary: 'Report a change',
        audit: ({ who, revision }) => `${revision ?? ''} by ${who}`.trim(),
        status: 201,
      },
      async ({ body: { repository, ...change }, query, caller }) => {
        const [received] = await takePush(deps, caller, { repository, changes: [change] });
        const view = received && presentChange(deps.store, received.change.id, query);
        if (view) return view;
        throw new UserError('invalid', `None of the files is under the repository's "prefix".`);
      },
    ),
    endpoint(
      'POST /pushes',
      {
        role: 'report',
        summary: 'Report several changes at once',
        audit: ({ changes }) =>
          `${changes.at(-1)?.revision ?? ''} by ${changes.at(-1)?.who ?? 'nobody'}`.trim(),
      },
      async ({ body, query, caller }) => {
        const received = await takePush(deps, caller, body);
        const those = (isNew: boolean): LazyList<ChangeView> =>
          LazyList.of(
            received.flatMap((each) => (each.isNew === isNew ? each.change.id : [])),
            (id) => presentChange(deps.store, id, query),
          );
        return { added: those(true), known: those(false) };
      },
    ),
  ];
}

async function takePush(
  { store, clock, presenter, repositories, submitChanges }: ChangeDeps,
  caller: Caller,
  body: z.infer<typeof push>,
): Promise<Received[]> {
  // No scheduler would hear of it, and its sender would think that it is being built.
  const { configLoadedAt, pendingConfig } = presenter.farm();
  if (configLoadedAt === null) {
    const awaited = pendingConfig ? 'farm.yaml is applied' : 'the errors in farm.yaml are fixed';
    throw new UserError('conflict', `The farm takes no changes until ${awaited}.`);
  }
  const all = presenter.definitions.repositories;
  const only = all.size === 1 ? [...all.values()][0] : undefined;
  const repository = body.repository ? named('repository', all, body.repository) : only;

  const changes: NewChange[] = [];
  for (const { when, ...change } of body.changes.flatMap(
    (each) => underPrefix(each, repository?.prefix) ?? [],
  )) {
    // Git gives its hooks the whole name of a ref.
    const branch = change.branch?.replace(/^refs\/heads\//, '') || null;
    const checked = await checkedSource({ store, presenter, repositories }, caller, {
      repositories: repository ? [repository.name] : [],
      branch,
      revision: change.revision || null,
      unnamedBranch: 'default',
    });
    changes.push({
      ...change,
      repository: repository?.name ?? checked.repository,
      revision: checked.revision,
      branch,
      onDefaultBranch: branch === null,
      category: change.category || (repository?.category ?? null),
      committedAt: when ? Date.parse(when) : clock.now(),
    });
  }
  return receive({ store, submit: submitChanges }, PUSHED, changes);
}
