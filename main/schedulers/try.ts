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
          'Names or globs of the users who may submit a try. The default is everyone who has the role "force" or can write to the job folder.',
      }),
    branches: branchGlobs.optional().meta({
      common: true,
      description:
        'Globs of branches or tags. A try must be based on a commit in one of them. By default, any commit is allowed.',
    }),
    jobdir: text(z.string().min(1, 'expected a folder')).optional().meta({
      title: 'Job folder',
      description: "The folder in which tries arrive over SSH, relative to the farm's home.",
    }),
    allowSecrets: flag()
      .default(false)
      .describe(
        "Trusts these tries like the farm owner's own: they get secrets, and may run on the master's machine.",
      ),
  })
  .describe('Lets other people try their work on these builders.');

/** This scheduler has no hooks. It only holds the options against which each try is checked. */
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
