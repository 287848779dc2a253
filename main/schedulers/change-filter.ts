import { z } from 'zod';
import { messageOf } from '../errors/user-error.ts';
import type { Change, NewChange } from '../model/source/change.ts';
import { oneOrMore, reference, text } from '../model/options.ts';
import { matcher } from '../patterns/globs.ts';
import type { Scheduler } from '../sdk/scheduler.ts';

// Unimportant changes on a branch that never gets an important one must not pile up for ever.
const MAX_CARRIED_CHANGES = 5000;

const globs = oneOrMore(text(z.string().min(1, 'a pattern cannot be empty')));

export const changeFilterOptions = {
  repository: reference('repository')
    .optional()
    .describe('The repository to watch. By default, every repository is watched.')
    .meta({ common: true }),
  categories: oneOrMore(text()).optional().describe('Only changes in these categories are considered.'),
  importantFiles: globs
    .optional()
    .describe(
      'A change starts a build only if one of its files matches these globs. A glob that begins with "!" excludes files.',
    ),
  fileIsImportant: reference('function')
    .optional()
    .describe("A plugin's function that takes a change, and says whether it is important."),
};

export const branchGlobs = globs;

type Filter = z.infer<z.ZodObject<typeof changeFilterOptions>>;

export function concerns({ repository, categories }: Filter, change: NewChange): boolean {
  if (repository !== undefined && change.repository !== null && change.repository !== repository)
    return false;
  return categories === undefined || (change.category !== null && categories.includes(change.category));
}

export function isImportant(scheduler: Scheduler<Filter, unknown>, change: Change): boolean {
  const { importantFiles, fileIsImportant } = scheduler.options;
  try {
    if (importantFiles && !matcher(importantFiles)(change.files)) return false;
  } catch (error) {
    return assumeImportant(scheduler, 'importantFiles failed', error);
  }
  try {
    return fileIsImportant === undefined || Boolean(scheduler.call(fileIsImportant, change));
  } catch (error) {
    return assumeImportant(scheduler, `${fileIsImportant} threw`, error);
  }
}

/** One build too many is better than a commit that is never built. */
function assumeImportant(scheduler: Scheduler<Filter, unknown>, what: string, error: unknown): true {
  scheduler.warn(`${what}, so the change counts as important: ${messageOf(error)}`);
  return true;
}

/** Adds a change to the ones that the next build will list. */
export function carry(carried: number[], change: Change): void {
  if (carried.push(change.id) > MAX_CARRIED_CHANGES) carried.shift();
}
