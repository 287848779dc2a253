import { z } from 'zod';

const count = z.coerce.number().int().min(0);

/** The query of every route whose answer holds changes. Without a limit, everything is given. */
export const changeLimits = z.object({
  files: count.optional().describe('The most files to give for each build, and for each change outside one.'),
  changes: count.optional().describe('The most changes to give for each build. They are its newest.'),
  comments: count.min(1).optional().describe('The most characters to give of each commit message.'),
});
export type ChangeLimits = z.infer<typeof changeLimits>;
