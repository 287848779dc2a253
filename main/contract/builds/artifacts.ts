import { z } from 'zod';
import { artifactView } from '../../model/views/builds/artifact.ts';
import { byBuild } from '../addressing.ts';
import { BYTES } from '../media-types.ts';
import { pageOf, pageQuery } from '../paging.ts';

export const artifactsSchemas = {
  'GET /builders/:name/builds/:number/artifacts': {
    params: byBuild,
    query: pageQuery,
    answer: pageOf(artifactView),
  },
  'GET /builders/:name/builds/:number/artifacts/:path{.+}': {
    params: byBuild.extend({ path: z.string() }),
    answer: BYTES,
  },
};
