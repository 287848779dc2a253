import { once } from 'node:events';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { create as contentDisposition } from 'content-disposition';
import { BYTES } from '../../contract/media-types.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { Store } from '../../store/store.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { mapPage, paginateByOffset } from '../paging.ts';
import { buildAt, refuseMissing } from './addressing.ts';

export function artifactRoutes({ store }: { store: Pick<Store, 'artifacts' | 'builds'> }): Endpoint[] {
  return [
    endpoint(
      'GET /builders/:name/builds/:number/artifacts',
      { role: 'view', summary: "List a build's artifacts, by path" },
      ({ params, query }) => {
        const { id } = buildAt(store, params);
        const page = paginateByOffset(query, (offset, limit) => store.artifacts.files(id, offset, limit));
        return mapPage(page, ({ isFolder, ...view }) => ({
          ...view,
          loss: store.artifacts.lossOf(id, view),
        }));
      },
    ),
    endpoint(
      'GET /builders/:name/builds/:number/artifacts/:path{.+}',
      { role: 'view', summary: 'Save an artifact' },
      async ({ params, context }) => {
        const { id } = buildAt(store, params);
        const { path, size } =
          store.artifacts.findFile(id, params.path) ??
          refuseMissing(`That build has no artifact ${JSON.stringify(params.path)}.`);
        const headers = {
          'content-type': BYTES,
          'content-length': String(size),
          'content-disposition': contentDisposition(posix.basename(path)),
        };
        // The body of a HEAD is never read, so its file would stay open.
        if (context.req.method === 'HEAD') return new Response(null, { headers });
        const bytes = store.artifacts.read(id, { path, size });
        // A small file is checked whole by then, so its damage gets an answer in place of a broken connection.
        await once(bytes, 'readable').catch((error: unknown) => refuseMissing(messageOf(error)));
        return new Response(Readable.toWeb(bytes) as ReadableStream, { headers });
      },
    ),
  ];
}
