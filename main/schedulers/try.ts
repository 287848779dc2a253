import { z } from 'zod';
import { flag, oneOrMore, text } from '../model/options.ts';
import { defineScheduler } from '../sdk/scheduler.ts';
import { branchGlobs } from './change-filter.ts';

export const tryOptions = z
  .object({
    users: oneOrMore(text(z.string().min(1, 'a name cannot be empty')))
      .optional()
      .meta({
        common: true,
        description:
          'Names or globs. By default, all who have the role "force" or can write to the job folder.',
      }),
    branches: branchGlobs.optional().meta({
      common: true,
      description:
        'Globs. The commit that the work is on top of must be in one of these branches or tags. Any by default.',
    }),
    jobdir: text(z.string().min(1, 'expected a folder')).optional().meta({
      title: 'Job folder',
      description: "Takes jobs that arrive over ssh. Relative to the farm's home.",
    }),
    allowSecrets: flag()
      .default(false)
      .describe("Trusts these tries as it does the owner's, with secrets and the master's machine."),
  })
  .describe('Lets other people try their work on these builders.');

/** It does nothing by itself: each try is checked against it. */
export const tryScheduler = defineScheduler({
  options: tryOptions,
  summary: ({ users, branches, jobdir }) =>
    [
      `When ${users?.join(' or ') ?? 'somebody'} asks for a try`,
      branches && `on top of ${branches.join(', ')}`,
      jobdir && 'over HTTP or ssh',
    ]
      .filter(Boolean)
      .join(', '),
  initialState: () => ({}),
});
