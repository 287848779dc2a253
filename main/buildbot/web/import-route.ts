import { endpoint, type Endpoint } from '../../api/endpoint.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import type { Vault } from '../../secrets/vault.ts';

export interface ImportDeps {
  readonly config: Pick<LiveConfig, 'current' | 'file' | 'errors' | 'text' | 'check'>;
  readonly vault: Vault;
  readonly buildbotRecorder: string;
}

export function importRoute({ config, vault, buildbotRecorder: recorder }: ImportDeps): Endpoint {
  return endpoint(
    'POST /config/import',
    {
      role: 'admin',
      summary: 'Run a Buildbot master.cfg, and give its farm.yaml without saving it',
      audit: ({ file }) => file,
    },
    async ({ body, context }) => {
      const { importBuildbot } = await import('../importer/import.ts');
      const { signal } = context.req.raw;
      const imported = await importBuildbot(body, {
        recorder,
        vault,
        signal,
        catalog: config.current.catalog,
        configFile: config.file,
      });
      if (!body.add) return imported;
      const { addToFarm } = await import('../importer/add-to-farm.ts');
      return addToFarm(imported, config);
    },
  );
}
