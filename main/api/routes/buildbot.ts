import type { LiveConfig } from '../../config/live-config.ts';
import type { Vault } from '../../secrets/vault.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';

interface Deps {
  readonly config: LiveConfig;
  readonly vault: Vault;
  readonly buildbotRecorder: string;
}

export function buildbotRoutes({ config, vault, buildbotRecorder: recorder }: Deps): Endpoint[] {
  return [
    endpoint(
      'POST /config/import',
      {
        role: 'admin',
        summary: 'Run a Buildbot master.cfg, and give its farm.yaml without saving it',
        audit: ({ file }) => file,
      },
      async ({ body, context }) => {
        const { importBuildbot } = await import('../../buildbot/importer/import.ts');
        const { signal } = context.req.raw;
        return importBuildbot(body, {
          recorder,
          vault,
          signal,
          catalog: config.current.catalog,
          configFile: config.file,
        });
      },
    ),
  ];
}
