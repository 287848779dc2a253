import { z } from 'zod';
import { buildParams } from '../../../client/client.ts';
import { buildFields, defineTool } from '../tool.ts';

export const rebuild = defineTool({
  description:
    'Builds the same source again, as for a failure that may be flaky. It does not see new edits: use "try" for ' +
    'those. It answers at once with the id of a build set, to give to "wait".',
  input: z.strictObject({
    ...buildFields,
    failed: z.boolean().default(false).describe("Instead, every builder that failed in that build's set."),
  }),
  isReadOnly: false,
  async run(client, { failed, ...build }) {
    const { buildset: id } = await client.briefBuild(build);
    const { buildset } = await (failed
      ? client.post('/buildsets/:id/rebuild', { failedOnly: true }, { params: { id } })
      : client.post('/builders/:name/builds/:number/rebuild', {}, { params: buildParams(build) }));
    return `Queued as build set ${buildset}. Call "wait" for its result.`;
  },
});
