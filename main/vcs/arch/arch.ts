import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import { list, text } from '../../model/options.ts';
import type { RepositoryContext, Revision } from '../../sdk/repository.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import type { Adapter } from '../adapted/adapter.ts';
import { linesOf, missingIf, type ClientFolder } from '../adapted/client-folder.ts';
import { namedBranches } from '../adapted/layout.ts';
import { word } from '../adapted/options.ts';
import { MAX_HISTORY, pollTips, type Tips } from '../adapted/poll-tips.ts';
import { adapted } from '../adapted/repository.ts';
import { locate } from '../git/git.ts';
import { readLog } from './log.ts';

const VERSION = /^[a-z][\w%,]*(-[\w%,]+)*(--[\w%,]+(-[\w%,]+)*)?--\d+(\.\d+)*$/i;
const version = (): z.ZodType<string> =>
  text(z.string().regex(VERSION, 'expected a version, such as widget--main--1.0'));

const options = z
  .object({
    url: word().describe("The archive's URL or folder. Workers must be able to read it too."),
    version: version().describe('The default branch, as category--branch--version.'),
    archive: word().optional().meta({
      common: true,
      description: 'The name that the archive must have. The baz client requires this option.',
    }),
    client: z
      .enum(['tla', 'baz'])
      .default('tla')
      .describe('The client program to run, on the master and on workers.'),
    branches: list(version())
      .default([])
      .meta({ title: 'Other versions to poll', description: 'Write each one as category--branch--version.' }),
  })
  .refine(({ client, archive }) => client === 'tla' || archive !== undefined, {
    path: ['client'],
    error: 'baz does not tell the name of an archive. Add "archive"',
  });

export const arch = adapted({
  options,
  client: ({ client }) => client,
  address: ({ url }) => url,
  adapt,
});

function adapt(given: z.infer<typeof options>, { home }: RepositoryContext): Adapter<Tips> {
  const { client } = given;
  const url = locate(given.url, home).replace(/\/+$/, '');
  const layout = namedBranches(url, given.version);
  // "get" wants to make the folder itself.
  const run = (dir: ClientFolder, ...args: string[]): Promise<string> =>
    dir.run([client, ...args], { above: true });

  /** Arch reaches an archive only by a name that the user's own settings hold. Gives that name. */
  async function register(dir: ClientFolder): Promise<string> {
    const said = await run(dir, 'register-archive', '--present-ok', url);
    const name = /^Registering archive: (\S+)/m.exec(said)?.[1] ?? given.archive ?? '';
    if (name !== (given.archive ?? name))
      throw new UserError(
        'invalid',
        `The archive at ${layout.address} is ${name}, not ${given.archive ?? ''}. Correct "archive".`,
      );
    const known = (await run(dir, 'whereis-archive', name)).trim();
    if (known.replace(/\/+$/, '') === url) return name;
    const remedy = `Give that as "url", or run "${client} register-archive --delete ${name}" there.`;
    throw new UserError('conflict', `${name} is already registered as ${withoutPasswords(known)}. ${remedy}`);
  }

  /** A branch's revisions, oldest first, without the archive's name. */
  async function revisionsOf(
    master: ClientFolder,
    archive: string,
    branch: string | null,
  ): Promise<string[]> {
    const absent = `${layout.address} has no version "${branch ?? ''}".`;
    if (!VERSION.test(branch ?? ''))
      throw new UserError('missing', `${absent} A branch is named like ${given.version}.`);
    const levels = await run(master, 'revisions', `${archive}/${branch ?? ''}`).catch(
      missingIf(/No such/i, absent),
    );
    return linesOf(levels).map((level) => `${branch ?? ''}--${level.trim()}`);
  }

  async function fetch(command: string, dir: ClientFolder, { revision }: Revision): Promise<void> {
    await run(dir, command, '--silent', `${await register(dir)}/${revision}`, `./${dir.leaf}`);
  }

  return {
    metadata: ['{arch}', '.arch-ids'],
    layout,
    async poll(master, position) {
      const archive = await register(master);
      return pollTips(position, {
        names: [given.version, ...given.branches],
        tipOf: async (branch) => (await revisionsOf(master, archive, branch)).at(-1) ?? null,
        async log(branch, tip, earlier) {
          const revisions = await revisionsOf(master, archive, branch);
          const last = revisions.indexOf(tip);
          const changes = [];
          for (const revision of revisions
            .slice(revisions.indexOf(earlier ?? '') + 1 || last, last + 1)
            .slice(-MAX_HISTORY))
            changes.push(readLog(await run(master, 'cat-archive-log', `${archive}/${revision}`)));
          return changes;
        },
      });
    },
    async resolve(master, wanted) {
      const [, named, level] = /^(?:.*\/)?(?:(.+)--)?(.+)$/.exec(wanted.revision ?? '') ?? [];
      const branch = named ?? wanted.branch;
      const revisions = await revisionsOf(master, await register(master), branch);
      const ending = `--${level?.replace(/^0$/, 'base-0').replace(/^\d+$/, 'patch-$&') ?? ''}`;
      const revision =
        level === undefined ? revisions.at(-1) : revisions.find((each) => each.endsWith(ending));
      if (revision !== undefined) return { branch, revision };
      throw new UserError(
        'missing',
        `${branch ?? ''} has no revision ${level === undefined ? 'yet' : `"${level}"`}.`,
      );
    },
    holds: (_master, { branch, revision }) =>
      Promise.resolve(revision.replace(/--(?!.*--).*$/, '') === branch),
    create: (dir, revision) => fetch('get', dir, revision),
    export: (dir, revision) => fetch('export', dir, revision),
    async update(dir, { branch, revision }) {
      const archive = await register(dir);
      const isTla = client === 'tla';
      // Unlike "undo" and "update", this puts up with the files that a build has left.
      await dir.run([
        client,
        'apply-delta',
        ...(isTla ? ['-A', archive] : []),
        '.',
        `${archive}/${revision}`,
      ]);
      await dir.run([client, isTla ? 'set-tree-version' : 'tree-version', `${archive}/${branch ?? ''}`]);
    },
  };
}
