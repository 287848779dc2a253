import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { linesOf } from '../adapted/client-folder.ts';
import { cvsClient, selecting, TRUNK } from './client.ts';
import { lastWholeSecond } from './time.ts';

export const cvsWorkspace: WorkspaceType = {
  system: 'cvs',
  metadata: ['CVS'],
  hasSubtrees: true,
  topOf: ({ folder }) => topOf(folder),
  async read(top) {
    const cvsroot = await record(top.folder, 'Root');
    const cvsmodule = await record(top.folder, 'Repository');
    const sticky = await record(top.folder, 'Tag');
    const branch = sticky.startsWith('T') ? sticky.slice(1) : TRUNK;
    const run = cvsClient({ cvsroot });
    const publicRoot = cvsroot.replace(/(?<=^:\w+:[^:@]*):.*(?=@)/, '');
    return {
      location: `${publicRoot}/${cvsmodule}`,
      branch,
      // Nothing says when the folder was updated. What has been committed since is undone by the patch.
      history: [sticky.startsWith('N') ? sticky.slice(1) : String(lastWholeSecond(Date.now()))],
      entry: { cvsroot: publicRoot, cvsmodule, ...(branch !== TRUNK && { defaultBranch: branch }) },
      async restore(revision, target) {
        await run(target, ['-Q', 'export', ...selecting(branch, revision), '-d', target.leaf, cvsmodule], {
          above: true,
        });
      },
      async files() {
        // It exits with 1 where a real update would meet a conflict.
        const report = linesOf(await run(top, ['-n', 'update'], { tolerate: 1 }));
        const untracked = report.filter((line) => line.startsWith('? ')).map((line) => line.slice(2));
        return { versioned: await entriesBelow(top.folder, ''), untracked };
      },
    };
  },
};

async function record(folder: string, name: string): Promise<string> {
  return (await readFile(join(folder, 'CVS', name), 'utf8').catch(() => '')).trim();
}

/**
 * Every folder of a checkout has its own `CVS` folder. The top is the first, going up, whose parent is not its
 * parent in the module.
 */
async function topOf(folder: string): Promise<string | undefined> {
  const [own, parent] = [await record(folder, 'Repository'), dirname(folder)];
  if (own === '') return parent === folder ? undefined : topOf(parent);
  return own === `${await record(parent, 'Repository')}/${basename(folder)}` ? topOf(parent) : folder;
}

async function entriesBelow(top: string, prefix: string): Promise<string[]> {
  const folder = join(top, prefix);
  const entries = (await record(folder, 'Entries')).matchAll(/^\/([^/]+)\/(?!-)/gm);
  const folders = (await readdir(folder, { withFileTypes: true })).filter(
    (each) => each.isDirectory() && existsSync(join(folder, each.name, 'CVS', 'Entries')),
  );
  const below = await Promise.all(folders.map(({ name }) => entriesBelow(top, `${prefix}${name}/`)));
  return [...[...entries].map(([, name = '']) => prefix + name), ...below.flat()];
}
