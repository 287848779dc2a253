import { finished } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import type { LiveConfig } from '../../../config/live-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import { firstBuild, type FirstBuildDeps } from '../../../projects/first-build.ts';
import type { Pauses } from '../../../queue/pauses.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { Presenter } from '../../views/presenter.ts';

interface Deps extends FirstBuildDeps {
  readonly presenter: Presenter;
  readonly config: Pick<LiveConfig, 'current' | 'reload'>;
  readonly pauses: Pauses;
  /** Adds the sample project, and gives the name of its builder. */
  readonly addSample: () => Promise<string>;
  readonly shutDown: () => void;
}

export function farmRoutes(deps: Deps): Endpoint[] {
  const { presenter, config, pauses, addSample, shutDown } = deps;
  const action = (
    route: `POST /farm/${'pause' | 'resume' | 'shutdown'}` | 'POST /config/reload',
    summary: string,
    act: (context: Context) => unknown,
  ): Endpoint =>
    endpoint(route, { role: 'admin', summary }, async ({ context }) => {
      await act(context);
      return presenter.farm();
    });

  return [
    endpoint('GET /farm', { role: 'view', summary: 'Show the farm, and any errors in farm.yaml' }, () =>
      presenter.farm(),
    ),
    action('POST /farm/pause', 'Pause the farm', () => pauses.pauseFarm(true)),
    action('POST /farm/resume', 'Resume a paused farm', () => pauses.pauseFarm(false)),
    action('POST /farm/shutdown', 'End the master; running commands go on', (context) => {
      // The master ends only once the answer has gone out, or its caller has left.
      finished((context.env as HttpBindings).outgoing, () => shutDown());
    }),
    action('POST /config/reload', 'Reload farm.yaml, unless it has errors', async () => {
      const errors = await config.reload();
      if (errors.length > 0) throw new InvalidConfig(errors);
    }),
    endpoint(
      'POST /farm/sample',
      { role: 'admin', summary: 'Add the sample project, and build it' },
      async ({ caller }) => {
        const origin = { reason: 'first build of the sample', owner: caller.name };
        const buildset = await firstBuild(deps, { name: await addSample() }, origin);
        if (buildset !== null) return { buildset };
        throw new UserError(
          'conflict',
          'The .headrace.yaml of the sample project builds nothing. Check it with "headrace plan".',
        );
      },
    ),
  ];
}
