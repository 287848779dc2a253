import type { ConfigEditor } from '../../../config/editing/editor.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';

interface Deps {
  readonly editor: Pick<ConfigEditor, 'storeSecret'>;
}

/** No route gives a secret's value back. */
export function secretRoutes({ editor }: Deps): Endpoint[] {
  return [
    endpoint(
      'POST /secrets/:name',
      { role: 'admin', summary: "Store a secret's value" },
      async ({ params: { name }, body }) => {
        await editor.storeSecret(name, Buffer.from(body.value));
        return { name };
      },
    ),
  ];
}
