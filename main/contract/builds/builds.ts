import { z } from 'zod';
import { buildDetail, buildsetView, buildView } from '../../model/views/builds/build.ts';
import { byBuild, byId, byName, submitted } from '../addressing.ts';
import { changeLimits } from '../change-limits.ts';
import { pageOf, pageQuery } from '../paging.ts';

const MAX_WAIT_SECONDS = 3600;

const waitQuery = z.object({
  wait: z.coerce
    .number()
    .min(0)
    .overwrite((seconds) => Math.min(seconds, MAX_WAIT_SECONDS))
    .default(0)
    .describe(`Seconds to wait for the finish, up to ${MAX_WAIT_SECONDS}.`),
});
const stopBody = z.strictObject({
  reason: z.string().max(1000).optional(),
  keepCleanUp: z
    .boolean()
    .default(false)
    .describe('Leaves a build alone that is stopping already, so that its `alwaysRun` steps go on.'),
});
const rebuildBody = z.strictObject({ failedOnly: z.boolean().default(false) });

export const buildsSchemas = {
  'GET /builders/:name/builds': {
    params: byName,
    query: pageQuery.extend(changeLimits.shape),
    answer: pageOf(buildView),
  },
  'GET /builders/:name/builds/:number': { params: byBuild, query: changeLimits, answer: buildDetail },
  'POST /builders/:name/builds/:number/stop': {
    params: byBuild,
    query: changeLimits,
    body: stopBody,
    answer: buildView,
  },
  'POST /builders/:name/builds/:number/rebuild': { params: byBuild, answer: submitted },
  'GET /buildsets/:id': { params: byId, query: waitQuery, answer: buildsetView },
  'POST /buildsets/:id/cancel': { params: byId, answer: buildsetView },
  'POST /buildsets/:id/rebuild': { params: byId, body: rebuildBody, answer: submitted },
};
