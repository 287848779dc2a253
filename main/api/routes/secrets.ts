import { BadName } from '../../config/editing/preview.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import { toSecretValue } from '../../secrets/secret-value.ts';
import type { Vault } from '../../secrets/vault.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';

interface Deps {
  readonly config: LiveConfig;
  readonly vault: Vault;
}

/** No route gives a value back. */
export function secretRoutes({ config, vault }: Deps): Endpoint[] {
  return [
    endpoint(
      'POST /secrets/:name',
      { role: 'admin', summary: "Store a secret's value" },
      async ({ params: { name }, body }) => {
        BadName.check(name, 'secret', false);
        await vault.set(name, toSecretValue(name, Buffer.from(body.value)));
        // The file may have been waiting for this name.
        await config.refresh();
        return { name };
      },
    ),
  ];
}
