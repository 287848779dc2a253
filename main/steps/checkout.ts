import { posix } from 'node:path';
import { z } from 'zod';
import { UserError } from '../errors/user-error.ts';
import { flag, reference, template } from '../model/options.ts';
import { shortRevision, splitTry } from '../model/source/revision.ts';
import { hasPlaceholders } from '../model/template.ts';
import { defineStep } from '../sdk/step.ts';
import { timeLimits } from './shell.ts';

export const checkout = defineStep({
  options: z
    .object({
      repository: reference('repository').optional().meta({
        common: true,
        description: 'The repository to check out. It is required if the farm has several.',
      }),
      mode: z.enum(['update', 'copy', 'clobber', 'export']).default('update').meta({
        common: true,
        description:
          '"update" reuses the previous build\'s folder. "copy" starts from a clean copy, "clobber" clones again, and "export" is a clean copy with no history.',
      }),
      branch: template().optional().describe('The branch to use when the build names none.'),
      workdir: template().default('build').describe("Relative to the builder's folder."),
      submodules: flag().default(false).describe('Also checks out git submodules, at any depth.'),
      alwaysUseLatest: flag()
        .default(false)
        .describe('Checks out the tip of the branch, whichever revision was requested.'),
      fetch: z
        .enum(['master', 'worker'])
        .default('master')
        .describe(
          'Whether the master fetches from a git repository and sends the commits to the worker, or the worker fetches them itself.',
        ),
      ...timeLimits,
    })
    .describe("Puts the build's source on the worker."),
  defaults: { haltOnFailure: true },
  checksOut: ({ repository, branch }) => [{ repository, branch: branch || undefined }],
  readsOutside: ({ alwaysUseLatest, branch = '' }) => alwaysUseLatest || hasPlaceholders(branch),

  check({ repository, submodules, workdir }, { repositories }) {
    if (!hasPlaceholders(workdir) && ownFolder(workdir) === undefined)
      return { option: 'workdir', message: "expected a folder inside the builder's, such as build" };
    const [only, ...others] = repositories.values();
    const source =
      repository === undefined && others.length === 0 ? only : repositories.get(repository ?? '');
    if (submodules && source && source.type !== 'git')
      return {
        option: 'submodules',
        message: `only git has submodules, and ${source.name} is ${source.type}. Remove this`,
      };
    if (repository !== undefined || repositories.size === 1) return undefined;
    const remedy = repositories.size === 0 ? 'Add one under "repositories"' : 'Name one with "repository"';
    return { option: 'type', message: `it is not clear which repository to check out. ${remedy}` };
  },

  async run(step) {
    const { branch, workdir } = step.options;
    const wanted = step.fill(workdir);
    const folder = ownFolder(wanted);
    if (folder === undefined)
      throw new UserError(
        'invalid',
        `A checkout's workdir must be a folder inside the builder's, not "${wanted}".`,
      );
    const revision = await step.checkout({
      ...step.options,
      branch: (branch && step.fill(branch)) || undefined,
      workdir: folder,
    });
    step.setProperty('got_revision', splitTry(revision).base);
    return { result: 'success', text: shortRevision(revision) };
  },
});

/** A checkout may delete its folder, so that must lie inside the builder's. */
function ownFolder(workdir: string): string | undefined {
  const folder = posix.normalize(workdir.replaceAll('\\', '/')).replace(/\/$/, '');
  return /^(\.\.?(\/|$)|\/|\w:|$)/.test(folder) ? undefined : folder;
}
