import { join } from 'node:path';
import { TestRepository } from '../git-repository.ts';
import { type Files, type Origin, type System, writeFiles } from './origin.ts';

export const git: System = {
  client: 'git',
  async create(shell) {
    const origin = await TestRepository.create(shell.root);
    return {
      entry: { type: 'git', url: shell.root, defaultBranch: 'main' },
      trunk: 'main',
      topic: 'topic',
      async commit(branch, files, message) {
        if ((await origin.git('branch', '--show-current')) !== branch) await origin.git('switch', branch);
        return origin.commit(files, { message });
      },
      branch: async () => void (await origin.git('branch', 'topic', 'main')),
      checkOut: async (branch, folder) => void (await origin.git('clone', '-b', branch, '.', folder)),
      commitLocally: async (folder, files) =>
        void (await (await TestRepository.create(folder)).commit(files)),
      diff: (folder) => shell.run(folder, 'git', 'diff'),
    };
  },
};

/** Mercurial, with named branches in one repository. */
export const hg: System = {
  client: 'hg',
  async create(shell) {
    const run = (...args: string[]) => shell.run(shell.root, 'hg', ...args);
    async function commit(folder: string, files: Files, message = 'Local'): Promise<void> {
      await writeFiles(folder, files);
      await shell.run(folder, 'hg', 'commit', '--addremove', '-m', message);
    }
    await run('init');
    return {
      entry: { type: 'hg', url: shell.root },
      trunk: 'default',
      topic: 'topic',
      async commit(branch, files, message) {
        if ((await run('branch')).trim() !== branch) await run('update', branch);
        await commit(shell.root, files, message);
        return run('log', '-r', '.', '-T', '{node}');
      },
      async branch() {
        await run('update', 'default');
        await run('branch', 'topic');
      },
      checkOut: async (branch, folder) => void (await run('clone', '-u', branch, '.', folder)),
      commitLocally: commit,
      diff: (folder) => shell.run(folder, 'hg', 'diff'),
    };
  },
};

/** A system in which each branch is a repository in a folder of its own. */
function inFolders(
  type: string,
  client: string,
  verbs: {
    init: string[];
    clone: string[];
    commit: string[][];
    revision: [string[], RegExp];
    diff: string[];
  },
): System {
  return {
    client,
    async create(shell): Promise<Origin> {
      const at = (branch: string) => join(shell.root, branch);
      async function commit(folder: string, files: Files, message = 'Local'): Promise<void> {
        await writeFiles(folder, files);
        for (const args of verbs.commit)
          await shell.run(folder, client, ...args.map((arg) => (arg === 'MESSAGE' ? message : arg)));
      }
      const clone = async (branch: string, folder: string) =>
        void (await shell.run(shell.root, client, ...verbs.clone, at(branch), folder));
      await shell.run(at('main'), client, ...verbs.init);
      return {
        entry: { type, baseUrl: shell.root, defaultBranch: 'main', branches: ['topic'] },
        trunk: 'main',
        topic: 'topic',
        async commit(branch, files, message) {
          await commit(at(branch), files, message);
          const [args, pattern] = verbs.revision;
          return pattern.exec(await shell.run(at(branch), client, ...args))[0];
        },
        branch: () => clone('main', at('topic')),
        checkOut: clone,
        commitLocally: commit,
        diff: (folder) => shell.run(folder, client, ...verbs.diff),
      };
    },
  };
}

export const hgInFolders = inFolders('hg', 'hg', {
  init: ['init'],
  clone: ['clone'],
  commit: [['commit', '--addremove', '-m', 'MESSAGE']],
  revision: [['log', '-r', '.', '-T', '{node}'], /\w+/],
  diff: ['diff'],
});

export const bzr = inFolders('bzr', 'brz', {
  init: ['init'],
  clone: ['branch'],
  commit: [['add'], ['commit', '-m', 'MESSAGE']],
  revision: [['revno'], /\d+/],
  diff: ['diff'],
});

export const darcs = inFolders('darcs', 'darcs', {
  init: ['init'],
  clone: ['clone'],
  commit: [['record', '--all', '--look-for-adds', '-m', 'MESSAGE']],
  revision: [['log', '--last=1'], /[\da-f]{40}/],
  diff: ['diff', '--unified'],
});
