import type { z } from 'zod';
import type { Repositories } from '../../changes/repositories.ts';
import { buildersNamed, repositoriesOf } from '../../model/farm.ts';
import { refuseUndeclared, withParameters } from '../../model/parameter.ts';
import { builderView } from '../../model/views/builder.ts';
import type { Pauses } from '../../queue/pauses.ts';
import type { Queue } from '../../queue/queue.ts';
import type { Store } from '../../store/store.ts';
import { chosenBranches } from '../build-choice.ts';
import { checkedSource } from '../checked-source.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { whole } from '../paging.ts';
import type { Presenter } from '../views/presenter.ts';
import { named } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly presenter: Presenter;
  readonly queue: Queue;
  readonly pauses: Pauses;
  readonly repositories: Pick<Repositories, 'snapshot'>;
}

export function builderRoutes({ store, presenter, queue, pauses, repositories }: Deps): Endpoint[] {
  const show = (name: string): z.infer<typeof builderView> =>
    presenter.builder(named('builder', presenter.definitions.builders, name));

  const pausing = (action: 'pause' | 'resume', summary: string): Endpoint =>
    endpoint(`POST /builders/:name/${action}`, { role: 'admin', summary }, ({ params }) => {
      pauses.pauseBuilder(show(params.name).name, action === 'pause');
      return show(params.name);
    });

  return [
    endpoint('GET /builders', { role: 'view', summary: 'List the builders' }, ({ context }) => ({
      items: presenter.builders(chosenBranches(context, presenter)),
      next: null,
    })),
    endpoint('GET /builders/:name', { role: 'view', summary: 'Show a builder' }, ({ params }) =>
      show(params.name),
    ),
    endpoint(
      'POST /builders/:name/force',
      { role: 'force', summary: 'Force a builder, or all those of a matrix' },
      async ({ params, body, caller }) => {
        const builders = buildersNamed(presenter.definitions.builders, params.name);
        if (builders.length === 0) show(params.name);
        const definitions = builders.flatMap((name) => presenter.definitions.builders.get(name) ?? []);
        const declared = definitions.flatMap(({ parameters }) => parameters);
        if (caller.role !== 'admin') refuseUndeclared(definitions, body.properties ?? {});
        const branch = body.branch || null;
        const source = await checkedSource({ store, presenter, repositories }, caller, {
          // A builder with no checkout hands its revision to those that it triggers, in any repository.
          repositories: builders.flatMap((name) => repositoriesOf(presenter.definitions, name)[0] ?? []),
          branch,
          revision: body.revision || null,
          unnamedBranch: 'any',
        });
        const submission = {
          builders,
          owner: caller.name,
          reason: body.reason?.trim() || `forced by ${caller.name}`,
          ...source,
          branch,
          exact: Boolean(body.revision),
          clean: body.clean,
          properties: withParameters(declared, body.properties ?? {}),
          priority: body.priority,
        };
        return { buildset: await store.groupCommit(() => queue.submit(submission)) };
      },
    ),
    endpoint(
      'GET /builders/:name/branches',
      { role: 'view', summary: 'List the branches that it could build' },
      async ({ params }) => {
        const [repository = ''] = repositoriesOf(presenter.definitions, show(params.name).name);
        return whole((await repositories.snapshot().get(repository)?.branches()) ?? []);
      },
    ),
    pausing('pause', 'Pause a builder'),
    pausing('resume', 'Resume a paused builder'),
  ];
}
