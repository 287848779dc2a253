import { join } from 'node:path';
import { exists } from './files.ts';
import { runTool } from './run-tool.ts';
import { installScript, requirePosixShell, removeScript, shellLine } from './script.ts';
import type { HookSystem } from './system.ts';

const NAME = 'post-commit';
const STANDARD_LAYOUT = /^(trunk|(?:branches|tags)\/[^/]+)\/(.*)/;

export const svn: HookSystem = {
  isRoot: async (folder) => (await exists(join(folder, 'db', 'uuid'))) && exists(join(folder, 'format')),
  privateFolder: (root) => Promise.resolve(join(root, 'conf')),

  async install(root, { argv, env }) {
    requirePosixShell('Subversion');
    // Subversion runs its hooks with an empty environment.
    const line = shellLine({ argv, env: { ...env, PATH: process.env.PATH ?? '' } }, NAME);
    return [await installScript(join(root, 'hooks', NAME), line)];
  },

  remove: (root) => removeScript(join(root, 'hooks', NAME)),

  async commits({ root, args: [, , revision = ''], keepsPaths }) {
    const look = (what: string): Promise<string> =>
      runTool('svnlook', [what, `--revision=${revision}`, '--', root], {
        LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8',
      });
    const [author, date, comments, changed] = await Promise.all([
      look('author'),
      look('date'),
      look('log'),
      look('changed'),
    ]);
    const common = {
      who: author || '(no author)',
      revision,
      comments: comments.trimEnd(),
      when: new Date(date.replace(/ \(.*/, '')).toISOString(),
    };
    return [...filesByBranch(changed, keepsPaths)].map(([branch, files]) => ({ ...common, branch, files }));
  },
};

/** `svnlook changed` gives four columns of status, and then a path, which for a folder ends in "/". */
function filesByBranch(changed: string, keepsPaths: boolean): Map<string | null, string[]> {
  const branches = new Map<string | null, string[]>();
  for (const line of changed.split('\n').filter(Boolean)) {
    const path = line.slice(4);
    const [, branch = null, file = path] = (!keepsPaths && STANDARD_LAYOUT.exec(path)) || [];
    const isDeletedBranch = file === '' && line.startsWith('D');
    if (isDeletedBranch || branch?.startsWith('tags/') || (!keepsPaths && /^(?:branches|tags)\/$/.test(path)))
      continue;
    const files = branches.get(branch) ?? [];
    if (file !== '') files.push(file.replace(/(?<=.)\/$/, ''));
    branches.set(branch, files);
  }
  return branches;
}
