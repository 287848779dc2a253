import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import { flag } from '../../model/options.ts';
import type { RepositoryContext } from '../../sdk/repository.ts';
import type { Adapter } from '../adapted/adapter.ts';
import { missingIf, type ClientFolder } from '../adapted/client-folder.ts';
import {
  checkSeparateBranches,
  furtherBranches,
  layoutOf,
  login,
  placeOptions,
  word,
} from '../adapted/options.ts';
import { MAX_HISTORY, pollTips, type Tips } from '../adapted/poll-tips.ts';
import { adapted } from '../adapted/repository.ts';
import { bzrClient, historyOf } from './client.ts';
import { readLog } from './log.ts';

const options = z
  .object({
    ...placeOptions(),
    branches: furtherBranches,
    ...login,
    blameMergeAuthor: flag()
      .default(false)
      .describe(
        'Attributes a merge to the author of the merged work, and not to the account that merged it.',
      ),
    bzrbin: word()
      .default('brz')
      .meta({ title: 'Client program', description: 'The name or path of the program to run.' }),
  })
  .superRefine(checkSeparateBranches);

const ABSENT = /Not a branch|does not exist in branch|No namespace registered|No such tag|has no revision/;

export const bzr = adapted({
  options,
  client: ({ bzrbin }) => bzrbin,
  address: ({ url, baseUrl }) => baseUrl ?? url ?? '',
  adapt,
});

function adapt(given: z.infer<typeof options>, { home }: RepositoryContext): Adapter<Tips> {
  const run = bzrClient(given.bzrbin);
  const layout = layoutOf(given, home);
  const user = given.username === undefined ? '' : `${encodeURIComponent(given.username)}@`;
  const urlOf = (branch: string | null): string =>
    layout.locate(branch).replace(/(?<=^(?!file)[\w+]+:\/\/)(?![^/]*@)/, user);

  /** A revision's number and id, as one line. */
  async function identify(master: ClientFolder, branch: string | null, revision: string): Promise<string> {
    const absent = `${layout.locate(branch)} ${revision === '-1' ? 'is no branch' : `has no revision "${revision}"`}.`;
    const info = run(master, 'revision-info', '--directory', urlOf(branch), `--revision=${revision}`);
    return (await info.catch(missingIf(ABSENT, absent))).trim();
  }

  return {
    metadata: ['.bzr'],
    layout,
    password: given.password,
    poll: (master, position) =>
      pollTips(position, {
        names: [layout.defaultBranch, ...given.branches],
        tipOf: async (branch) => (await identify(master, branch, '-1')).replace(/^0 .*/, '') || null,
        async log(branch, tip, earlier) {
          const [last, seen] = [parseInt(tip), parseInt(earlier ?? '')];
          // After "push --overwrite", a number stands for another commit.
          const isBehind = seen < last && (await identify(master, branch, String(seen))) === earlier;
          const first = isBehind ? Math.max(seen + 1, last - MAX_HISTORY) : last;
          const format = ['--long', '--verbose', '--levels=2', '--timezone=utc'];
          const log = await run(master, 'log', ...format, `--revision=${first}..${last}`, urlOf(branch));
          return readLog(log, given.blameMergeAuthor);
        },
      }),
    async resolve(master, { branch, revision }) {
      // Other forms of revision can name other branches.
      const spec =
        revision === null
          ? '-1'
          : /^(\d+(\.\d+)*|(revid|tag):.+)$/.test(revision)
            ? revision
            : `tag:${revision}`;
      const [number = ''] = (await identify(master, branch, spec)).split(' ');
      if (/^[1-9]/.test(number) && !spec.includes('..')) return { branch, revision: number };
      throw new UserError(
        'missing',
        `${layout.locate(branch)} has no ${revision ? `revision "${revision}"` : 'commit yet'}.`,
      );
    },
    history: (master, branch) => historyOf(run, master, urlOf(branch)),
    async create(dir, { branch, revision }) {
      await run(
        dir,
        'branch',
        '--quiet',
        '--standalone',
        '--use-existing-dir',
        `--revision=${revision}`,
        urlOf(branch),
        '.',
      );
    },
    async update(dir, { branch, revision }) {
      await run(dir, 'revert', '--quiet', '--no-backup');
      await run(dir, 'pull', '--quiet', '--overwrite', `--revision=${revision}`, urlOf(branch));
    },
  };
}
