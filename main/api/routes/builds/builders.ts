import { repositoriesOf } from '../../../model/farm.ts';
import type { BuilderView } from '../../../model/views/builds/builder.ts';
import { forceAny, type PipelineForceDeps } from '../../../pipelines/force.ts';
import { readDefinition } from '../../../pipelines/read-definition.ts';
import type { Pauses } from '../../../queue/pauses.ts';
import { chosenBranches } from '../../build-choice.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';
import type { Presenter } from '../../views/presenter.ts';
import { named } from '../addressing.ts';

interface Deps extends PipelineForceDeps {
  readonly presenter: Presenter;
  readonly pauses: Pick<Pauses, 'pauseBuilder'>;
}

export function builderRoutes(deps: Deps): Endpoint[] {
  const { presenter, pauses, repositories } = deps;
  const show = (name: string): BuilderView =>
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
      async ({ params, body, caller }) => ({ buildset: await forceAny(deps, params.name, caller, body) }),
    ),
    endpoint(
      'GET /builders/:name/branches',
      { role: 'view', summary: 'List the branches that it could build' },
      async ({ params }) => {
        const [repository = ''] = repositoriesOf(presenter.definitions, show(params.name).name);
        return whole((await repositories.snapshot().get(repository)?.branches()) ?? []);
      },
    ),
    endpoint(
      'GET /builders/:name/definition',
      { role: 'view', summary: "Show how a repository's file defines a builder" },
      ({ params }) => readDefinition(deps, named('builder', presenter.definitions.builders, params.name)),
    ),
    pausing('pause', 'Pause a builder'),
    pausing('resume', 'Resume a paused builder'),
  ];
}
