import { posix } from 'node:path';
import { create as contentDisposition } from 'content-disposition';
import { BYTES } from '../../../contract/media-types.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { sendArtifact } from '../../http/send-artifact.ts';
import { mapPage, paginateByOffset } from '../../paging.ts';
import { buildAt, throwMissing } from '../addressing.ts';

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
      ({ params, context }) => {
        const { id } = buildAt(store, params);
        const artifact =
          store.artifacts.findFile(id, params.path) ??
          throwMissing(`That build has no artifact ${JSON.stringify(params.path)}.`);
        const headers = {
          'content-type': BYTES,
          'content-disposition': contentDisposition(posix.basename(artifact.path)),
        };
        return sendArtifact(context, { artifacts: store.artifacts, build: id, artifact }, headers);
      },
    ),
  ];
}
