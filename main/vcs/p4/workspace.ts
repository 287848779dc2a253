import { realpath } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { connect, lastChange, type Tagged } from './client.ts';

const OWN_SETTINGS = { p4bin: 'p4' };

export const p4Workspace: WorkspaceType = {
  system: 'p4',
  metadata: [],
  hasSubtrees: true,
  async topOf(dir) {
    try {
      const [{ clientRoot = '' } = {}] = await (await connect(dir, OWN_SETTINGS))(['info']);
      const [root, folder] = [await realpath(clientRoot), await realpath(dir.folder)];
      return `${folder}${sep}`.startsWith(`${root}${sep}`)
        ? join(dir.folder, relative(folder, root))
        : undefined;
    } catch {
      // Most machines have no p4, or no server for it.
      return undefined;
    }
  },
  async read(top) {
    const p4 = await connect(top, OWN_SETTINGS);
    const [view, ...others] = await p4(['where', '...']);
    if (view?.depotFile === undefined || others.length > 0) {
      const remedy = 'Put a file named .buildbot-top in the top folder of the branch, and try from there.';
      throw new UserError(
        'invalid',
        `${top.folder} does not hold exactly one folder of the depot. ${remedy}`,
      );
    }
    const location = view.depotFile.replace(/\/\.\.\.$/, '');
    const have = await lastChange(p4, '...#have');
    const paths = (files: Tagged[]): string[] =>
      files.map(({ clientFile = '' }) => relative(top.folder, clientFile).replaceAll(sep, '/'));
    return {
      location,
      history: have === undefined ? [] : [have],
      entry: { p4base: location },
      async restore(revision, target) {
        await p4(['print', '-q', '-o', join(target.folder, '...'), `${location}/...@${revision}`]);
      },
      files: async () => ({
        versioned: paths(
          (await p4(['fstat', '...'])).filter(({ haveRev, action }) => (haveRev ?? action) !== undefined),
        ),
        untracked: paths(await p4(['reconcile', '-n', '-a', '...'])),
      }),
    };
  },
};
