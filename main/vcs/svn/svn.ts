import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import type { RepositoryContext, Revision } from '../../sdk/repository.ts';
import type { Adapter } from '../adapted/adapter.ts';
import { linesOf, missingIf, type ClientFolder } from '../adapted/client-folder.ts';
import { branchFolders, oneBranch } from '../adapted/layout.ts';
import { checkPlace, login, placeOptions, word } from '../adapted/options.ts';
import { type NumberedCommit, type PathsPosition, pollPaths } from '../adapted/poll-paths.ts';
import { adapted } from '../adapted/repository.ts';
import { asksForSplit, checkSplit, splitOptions, type Splitter, splitterOf } from '../adapted/split-file.ts';
import { locate } from '../git/git.ts';
import { svnClient } from './client.ts';
import { readInfo, readLog } from './log.ts';

const options = z
  .object({
    ...placeOptions(),
    defaultBranch: word().optional().meta({
      common: true,
      description: 'The branch for builds that name none. With "baseUrl", the default is trunk.',
    }),
    ...login,
    ...splitOptions.shape,
    svnbin: word()
      .default('svn')
      .meta({ title: 'Client program', description: 'The name or path of the program to run.' }),
  })
  .superRefine(checkPlace)
  .superRefine(checkSplit);

/** Subversion's error codes for a missing path, revision or entry. */
const ABSENT = /[EW](160013|160006|170000|195012)\b/;

export const svn = adapted({
  options,
  client: ({ svnbin }) => svnbin,
  address: ({ url, baseUrl }) => baseUrl ?? url ?? '',
  adapt,
});

function adapt(given: z.infer<typeof options>, context: RepositoryContext): Adapter<PathsPosition> {
  const run = svnClient(given);
  const place = locate(given.baseUrl ?? given.url ?? '', context.home);
  const base = (isAbsolute(place) ? pathToFileURL(place).href : place).replace(/\/+$/, '');
  const hasBranches = given.baseUrl !== undefined || asksForSplit(given);
  const { defaultBranch = 'trunk', project } = given;
  const escape = (path: string): string => path.split('/').map(encodeURIComponent).join('/');
  const layout = hasBranches
    ? branchFolders(base, defaultBranch, { project, escape })
    : oneBranch(base, given.defaultBranch ?? null);
  const split: Splitter = hasBranches
    ? splitterOf(given, { layout: 'branches', defaultBranch }, context)
    : (files) => files.map((file) => ({ branch: layout.defaultBranch, file }));
  // The URL is pegged at the revision, since the branch may have been deleted or replaced since then.
  const pegged = ({ branch, revision }: Revision): string => `${layout.locate(branch)}@${revision}`;

  async function* commits(
    master: ClientFolder,
    prefix: string,
    after: number,
    latest: number,
  ): AsyncIterable<NumberedCommit> {
    for (let next = after + 1; next <= latest;) {
      const range = ['--revision', `${next}:${latest}`, '--limit', String(given.histmax)];
      const page = readLog(
        await run(master, 'log', '--xml', '--verbose', ...range, `${base}@${latest}`),
        prefix,
      );
      yield* page;
      next = page.length < given.histmax ? Infinity : (page.at(-1)?.number ?? latest) + 1;
    }
  }

  async function folders(master: ClientFolder, parent = ''): Promise<string[]> {
    const names = linesOf(await run(master, 'list', `${base}/${parent}@HEAD`)).filter((name) =>
      name.endsWith('/'),
    );
    const below = parent === '' && names.includes('branches/') ? await folders(master, 'branches/') : [];
    return [...names.map((name) => parent + name), ...below];
  }

  return {
    metadata: ['.svn'],
    layout,
    password: given.password,
    async poll(master, position) {
      const { revision: latest, prefix } = readInfo(await run(master, 'info', '--xml', `${base}@HEAD`));
      return pollPaths(position, {
        latest,
        split,
        folders: () => folders(master),
        commitsAfter: (earlier) => commits(master, prefix, earlier, latest),
      });
    },
    async resolve(master, { branch, revision: wanted }) {
      const number = wanted === null ? 'HEAD' : /^r?0*(\d{1,9})$/.exec(wanted)?.[1];
      if (number === undefined)
        throw new UserError('missing', `"${wanted ?? ''}" is no revision of Subversion. Give its number.`);
      const absent = `${layout.locate(branch)} does not exist${wanted === null ? '' : ` at revision ${number}`}.`;
      const log = await run(
        master,
        'log',
        '--xml',
        '--quiet',
        '--limit',
        '1',
        pegged({ branch, revision: number }),
      ).catch(missingIf(ABSENT, absent));
      // The branch's own last commit, which is what its change names too.
      return { branch, revision: wanted === null ? String(readLog(log)[0]?.number ?? 0) : number };
    },
    async create(dir, revision) {
      await run(dir, 'checkout', '--quiet', pegged(revision), '.');
    },
    async update(dir, revision) {
      // A client that was killed leaves its locks.
      await run(dir, 'cleanup');
      await run(
        dir,
        'switch',
        '--quiet',
        '--force',
        '--ignore-ancestry',
        '--accept=theirs-full',
        pegged(revision),
        '.',
      );
      await run(dir, 'revert', '--quiet', '--recursive', '.');
    },
    async export(dir, revision) {
      await run(dir, 'export', '--quiet', '--force', pegged(revision), '.');
    },
  };
}
