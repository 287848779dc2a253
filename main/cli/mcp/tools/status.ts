import { z } from 'zod';
import {
  explainStatus,
  findCommit,
  isUnderWay,
  readStatus,
  statusText,
} from '../../commands/builds/commit-status.ts';
import { askUntil, secondsField } from '../ask-until.ts';
import { defineTool } from '../tool.ts';
import { failureText } from './explain.ts';

export const status = defineTool({
  description:
    "Says whether a commit that was pushed has passed, with each builder's result and why each failed build failed. " +
    'For work that is not pushed, use "try".',
  input: z.strictObject({
    commit: z
      .string()
      .min(1)
      .default('HEAD')
      .describe('A hash, or a name that the working folder knows, such as origin/main.'),
    repository: z
      .string()
      .optional()
      .describe("The farm's name for it, if the folder's history does not tell."),
    seconds: secondsField.default(0).describe('The longest to wait for builds that are under way.'),
  }),
  isReadOnly: true,
  async run(client, { seconds, ...wanted }, cancelled) {
    const commit = await findCommit(client, wanted);
    let found = await readStatus(client, commit, { mayPoll: seconds > 0 });
    if (seconds > 0 && isUnderWay(found)) {
      found = await askUntil(client, seconds, cancelled, {
        ask: (signal) => readStatus(client, commit, { signal }),
        isFinal: (answer) => !isUnderWay(answer),
      });
    }
    const explanations = await explainStatus(client, found);
    return [statusText(commit.repository, found), ...explanations.map(failureText)].join('\n\n');
  },
});
