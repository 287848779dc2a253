import { z } from 'zod';
import { shortRevision } from '../../../model/source/revision.ts';
import { readFolder } from '../../commands/builds/try-folder.ts';
import { leftOutText } from '../../terminal/progress.ts';
import { defineTool } from '../tool.ts';

export const tryFolder = defineTool({
  description:
    'Builds and tests the working folder on the farm as it is now, with its unpushed commits, its edits and its ' +
    'new files. It commits and pushes nothing. It answers at once with the id of a build set, to give to "wait".',
  input: z.strictObject({
    builders: z
      .array(z.string())
      .default([])
      .describe('Only these builders, and what they need. By default, all that apply to the work.'),
    likePush: z
      .boolean()
      .default(false)
      .describe('Builds just what a push of this work would. It takes no builders.'),
    repository: z
      .string()
      .optional()
      .describe("The farm's name for it, if the folder's history does not tell."),
  }),
  isReadOnly: false,
  async run(client, { builders, likePush, repository }) {
    const { patch, ...work } = await readFolder(client, { repository, quiet: true });
    const { buildset } = await client.post('/try', {
      ...work,
      builders,
      likePush,
      patch: patch.toString('base64'),
    });
    const { plan, leftOut } = await client.get('/buildsets/:id', { params: { id: buildset } });
    return [
      `Build set ${buildset} tries the work on top of ${shortRevision(work.base ?? '')}. Call "wait" for its result.`,
      `Builders: ${plan.map(({ builder }) => builder).join(', ') || 'none'}`,
      ...leftOut.map(leftOutText),
    ].join('\n');
  },
});
