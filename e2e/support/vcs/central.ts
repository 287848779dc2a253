import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type Files, type Shell, type System, writeFiles } from './origin.ts';
import { createDepot, submit } from './p4-depot.ts';

/** Creates a Subversion repository. Its commits take paths from the repository's root. */
export async function createSubversion(shell: Shell) {
  const [url, all] = [`file://${shell.root}`, `${shell.root}-work`];
  const run = (...args: string[]) => shell.run(all, 'svn', ...args);
  await shell.run(shell.root, 'svnadmin', 'create', '.');
  await run('checkout', url, '.');
  async function commit(files: Files, message = 'Change files'): Promise<string> {
    const { deleted } = await writeFiles(all, files);
    if (deleted.length > 0) await run('delete', ...deleted);
    await run('add', '--force', '.');
    const output = await run('commit', '--username', 'tester', '-m', message);
    await run('update');
    return /Committed revision (\d+)/.exec(output)[1];
  }
  return { url, run, commit };
}

function below(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
}

export const svn: System = {
  client: 'svn',
  async create(shell) {
    const { url, run, commit } = await createSubversion(shell);
    return {
      entry: { type: 'svn', baseUrl: url },
      trunk: 'trunk',
      topic: 'branches/topic',
      commit: (branch, files, message) => commit(below(branch, files), message),
      branch: async () => void (await run('copy', '--parents', 'trunk', 'branches/topic'), await commit({})),
      checkOut: async (branch, folder) => void (await run('checkout', `${url}/${branch}`, folder)),
      diff: (folder) => shell.run(folder, 'svn', 'diff'),
    };
  },
};

export const cvs: System = {
  client: 'cvs',
  async create(shell) {
    const run = (folder: string, ...args: string[]) => shell.run(folder, 'cvs', '-d', shell.root, ...args);
    const at = (branch: string) => `${shell.root}-${branch}`;
    async function checkOut(branch: string, folder: string): Promise<void> {
      const sticky = branch === 'HEAD' ? [] : ['-r', branch];
      await run(join(folder, '..'), 'checkout', ...sticky, '-d', folder.split('/').at(-1), 'widget');
    }
    await run(shell.root, 'init');
    await mkdir(join(shell.root, 'widget'));
    return {
      entry: { type: 'cvs', cvsroot: shell.root, cvsmodule: 'widget' },
      trunk: 'HEAD',
      topic: 'topic',
      async commit(branch, files, message) {
        if (!existsSync(at(branch))) await checkOut(branch, at(branch));
        const { added, deleted } = await writeFiles(at(branch), files);
        for (const name of added)
          await run(at(branch), 'add', ...(Buffer.isBuffer(files[name]) ? ['-kb'] : []), name);
        if (deleted.length > 0) await run(at(branch), 'remove', ...deleted);
        await run(at(branch), 'commit', '-m', message);
        const dates = (await run(shell.root, 'rlog', 'widget')).matchAll(/^date: ([^;]+)/gm);
        return String(Math.max(...[...dates].map(([, date]) => Date.parse(date) / 1000)));
      },
      branch: async () => void (await run(shell.root, 'rtag', '-b', 'topic', 'widget')),
      checkOut,
      diff: (folder) => run(folder, 'diff', '-u'),
    };
  },
};

function arch(client: 'tla' | 'baz'): System {
  const archive = 'tester@example.org--2026';
  return {
    client,
    isAscii: true,
    async create(shell) {
      const at = (version: string) => `${shell.root}-${version}`;
      const tla = (...args: string[]) => shell.run(shell.farm.folder, 'tla', ...args);
      const [trunk, topic] = ['widget--main--1.0', 'widget--topic--1.0'];
      if (client === 'baz') await shell.install('baz', `exec sh ${join(import.meta.dirname, 'baz.sh')} "$@"`);
      await tla('my-id', 'tester <tester@example.org>');
      await tla('make-archive', archive, shell.root);
      await shell.run(at(trunk), 'tla', 'init-tree', `${archive}/${trunk}`);
      const checkOut = async (version: string, folder: string) =>
        void (await tla('get', `${archive}/${version}`, folder));
      let isImported = false;
      return {
        entry: {
          type: 'arch',
          url: shell.root,
          version: trunk,
          branches: [topic],
          client,
          ...(client === 'baz' && { archive }),
        },
        trunk,
        topic,
        async commit(version, files, message) {
          const run = (...args: string[]) => shell.run(at(version), 'tla', ...args);
          const { added, deleted } = await writeFiles(at(version), files);
          if (added.length > 0) await run('add', ...added);
          if (deleted.length > 0) await run('delete-id', ...deleted);
          await run(...(isImported ? ['commit'] : ['import', '--setup']), '-s', message);
          isImported = true;
          return (await run('tree-id')).trim().split('/')[1];
        },
        async branch() {
          await tla('tag', '--setup', `${archive}/${trunk}`, `${archive}/${topic}`);
          await checkOut(topic, at(topic));
        },
        checkOut,
        diff: (folder) => shell.run(folder, 'tla', 'changes', '--diffs'),
      };
    },
  };
}

export const [tla, baz] = [arch('tla'), arch('baz')];

export async function createPerforce(shell: Shell, password?: string): Promise<string> {
  await shell.install('p4', `exec ${process.execPath} ${join(import.meta.dirname, 'p4.ts')} "$@"`);
  await createDepot(shell.root, password);
  return shell.root;
}

export const p4: System = {
  client: 'p4',
  async create(shell) {
    const port = await createPerforce(shell);
    const trunk: Files = {};
    let clients = 0;
    return {
      entry: { type: 'p4', p4port: port, p4base: '//depot/widget/', defaultBranch: 'main' },
      trunk: 'main',
      topic: 'topic',
      commit(branch, files, message) {
        if (branch === 'main') Object.assign(trunk, files);
        return submit(port, below(`//depot/widget/${branch}`, files), message);
      },
      branch: async () => void (await submit(port, below('//depot/widget/topic', trunk), 'Branch')),
      async checkOut(branch, folder) {
        const name = `desk${++clients}`;
        const client = { root: folder, view: [[`//depot/widget/${branch}/`, '']], have: {}, places: {} };
        await writeFile(`${port}.client.${name}`, JSON.stringify(client));
        await writeFiles(folder, { '.p4config': `P4PORT=${port}\nP4CLIENT=${name}` });
        await shell.run(folder, 'p4', '-ztag', '-Mj', 'sync', '...');
      },
    };
  },
};
