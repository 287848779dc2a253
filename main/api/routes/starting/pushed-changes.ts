import { type PushDeps, receivePush } from '../../../changes/pushed-changes.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { ChangeView } from '../../../model/views/starting/change.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { LazyList } from '../../http/lazy-json.ts';
import { presentChange } from '../../views/history.ts';

export function pushedChangeRoutes(deps: PushDeps): Endpoint[] {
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
        const [received] = await receivePush(deps, caller, { repository, changes: [change] });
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
        const received = await receivePush(deps, caller, body);
        const changesOf = (isNew: boolean): LazyList<ChangeView> =>
          LazyList.of(
            received.flatMap((each) => (each.isNew === isNew ? each.change.id : [])),
            (id) => presentChange(deps.store, id, query),
          );
        return { added: changesOf(true), known: changesOf(false) };
      },
    ),
  ];
}
