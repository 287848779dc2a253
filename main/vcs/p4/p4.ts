import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import { list, template, text } from '../../model/options.ts';
import type { RepositoryContext, Revision } from '../../sdk/repository.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import type { Adapter } from '../adapted/adapter.ts';
import type { ClientFolder } from '../adapted/client-folder.ts';
import { branchFolders, oneBranch } from '../adapted/layout.ts';
import { password, word } from '../adapted/options.ts';
import { type PathsPosition, pollPaths } from '../adapted/poll-paths.ts';
import { adapted } from '../adapted/repository.ts';
import { asksForSplit, checkSplit, splitOptions, type Splitter, splitterOf } from '../adapted/split-file.ts';
import { changelists } from './changelists.ts';
import { connect, escapePath, lastChange, type P4, unescapePath } from './client.ts';
import { defineClient } from './client-spec.ts';

const depotFolder = (): z.ZodType<string> =>
  text(
    z
      .string()
      .regex(
        /^\/\/(?!.*\.\.\.)[^\p{Cc}"@#*]+$/u,
        'expected a folder of a depot with no "...", such as //depot/widget/',
      ),
  );
const clientFolder = text(
  z.string().refine((path) => isPlainPath(path) && !path.includes('"'), 'expected a folder inside the tree'),
);

const options = z
  .object({
    p4base: depotFolder().meta({
      title: 'Depot path',
      description: 'The path to watch, without the branch, such as //depot/widget/.',
    }),
    defaultBranch: word().optional().meta({
      common: true,
      description:
        'The default branch, as a folder below the depot path. Without it, the depot path is the only branch.',
    }),
    p4port: word().optional().meta({
      title: 'Server',
      common: true,
      description: 'The Perforce server, as host:port. The default is P4PORT.',
    }),
    p4user: word().optional().meta({
      title: 'User',
      common: true,
      description: 'The Perforce user. The default is the user that p4 itself would use.',
    }),
    p4passwd: password(),
    p4client: template().optional().meta({
      title: 'Client workspace',
      description: "The workspace's name, which must differ for each builder and worker.",
    }),
    p4extraViews: list(
      z.object({
        depot: depotFolder().describe('A folder of the depot, such as //depot/lib.'),
        client: clientFolder.describe('Where the depot folder goes in the workspace, such as vendor/lib.'),
      }),
    )
      .default([])
      .meta({
        title: 'Extra views',
        description: 'More depot folders to map into the workspace. They are not polled.',
      }),
    ...splitOptions.shape,
    p4bin: word()
      .default('p4')
      .meta({ title: 'Client program', description: 'The name or path of the program to run.' }),
  })
  .superRefine(checkSplit);

export const p4 = adapted({
  options,
  client: ({ p4bin }) => p4bin,
  address: ({ p4port, p4base }) => [p4port, p4base].filter(Boolean).join(' '),
  adapt,
});

function adapt(given: z.infer<typeof options>, context: RepositoryContext): Adapter<PathsPosition> {
  const base = given.p4base.replace(/\/*$/, '/');
  const { defaultBranch = 'trunk', project, histmax } = given;
  const hasBranches = given.defaultBranch !== undefined || asksForSplit(given);
  const layout = hasBranches
    ? branchFolders(base, defaultBranch, { project, escape: escapePath })
    : oneBranch(base.slice(0, -1), null, 'Set "defaultBranch", and leave the branch out of "p4base"');
  const split: Splitter = hasBranches
    ? splitterOf(given, { layout: 'topFolders', defaultBranch }, context)
    : (files) => files.map((file) => ({ branch: null, file }));

  /** Syncs a client workspace to a revision. Gives a function that runs further commands, and the workspace's name. */
  async function sync(
    dir: ClientFolder,
    { branch, revision }: Revision,
    flags: string[],
    name?: string,
  ): Promise<[P4, string]> {
    const run = await connect(dir, given);
    const client = await defineClient(
      run,
      [{ depot: layout.locate(branch), client: '' }, ...given.p4extraViews],
      name,
    );
    await run(['-c', client, 'sync', '-q', ...flags, `//${client}/...@${revision}`]);
    return [run, client];
  }
  const nameFor = (dir: ClientFolder): string | undefined => given.p4client && dir.fill?.(given.p4client);

  return {
    // Perforce keeps its records on the server, so this folder holds only the stamp of a finished checkout.
    metadata: ['.headrace'],
    layout,
    password: given.p4passwd,
    async poll(master, position) {
      const run = await connect(master, given);
      const latest = Number((await lastChange(run, `${base}...`)) ?? 0);
      return pollPaths(position, {
        latest,
        split,
        folders: async () =>
          (await run(['dirs', `${base}*`])).map(({ dir = '' }) => `${unescapePath(dir.slice(base.length))}/`),
        commitsAfter: (after) => changelists(run, base, { after, latest, histmax }),
      });
    },
    async resolve(master, { branch, revision: wanted }) {
      const number = wanted === null ? null : /^@?0*(\d{1,9})$/.exec(wanted)?.[1];
      if (number === undefined)
        throw new UserError('missing', `"${wanted ?? ''}" is no changelist. Give its number.`);
      const run = await connect(master, given);
      const folder = layout.locate(branch);
      if (
        folder.includes('"') ||
        (await lastChange(run, `${folder}/...${number ? `@${number}` : ''}`)) === undefined
      )
        throw new UserError('missing', `${folder} has no files${number ? ` at changelist ${number}` : ''}.`);
      if (number !== null) {
        if (Number(number) <= Number(await lastChange(run, '//...'))) return { branch, revision: number };
        throw new UserError('missing', `Changelist ${number} has not been submitted.`);
      }
      const folders = [folder, ...given.p4extraViews.map(({ depot }) => depot.replace(/\/+$/, ''))];
      const latest = await Promise.all(
        folders.map(async (each) => Number((await lastChange(run, `${each}/...`)) ?? 0)),
      );
      return { branch, revision: String(Math.max(...latest)) };
    },
    async create(dir, revision) {
      // The server may remember files that the folder no longer has.
      await sync(dir, revision, ['-f'], nameFor(dir));
    },
    async update(dir, revision) {
      const [run, client] = await sync(dir, revision, [], nameFor(dir));
      await run(['-c', client, 'clean', '-e', '-d', `//${client}/...`]);
    },
    async export(dir, revision) {
      const [run, client] = await sync(dir, revision, ['-f']);
      await run(['-c', client, 'client', '-d', client]);
    },
  };
}
