import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { MAX_CHANGES_IN_PUSH } from '../model/source/change.ts';
import { exists, readIfPresent } from './files.ts';
import { runTool } from './run-tool.ts';
import { MARK, requirePosixShell, shellLine } from './script.ts';
import type { HookSystem } from './system.ts';

const NAMES = ['commit', 'changegroup'];
const OUR_SECTION = new RegExp(`\\n${MARK}\\r?\\n\\[hooks\\]\\r?\\n(?:\\w+\\.headrace = .*\\r?\\n)*`);

const log = z.array(
  z.object({
    node: z.string(),
    branch: z.string(),
    user: z.string(),
    date: z.tuple([z.number(), z.number()]),
    desc: z.string(),
    files: z.array(z.string()),
  }),
);

/** Mercurial runs any number of hooks, each under a name of its own. */
export const hg: HookSystem = {
  isRoot: (folder) => exists(join(folder, '.hg')),
  privateFolder: (root) => Promise.resolve(join(root, '.hg')),

  async install(root, launch) {
    requirePosixShell('Mercurial');
    const lines = NAMES.map((name) => `${name}.headrace = ${shellLine(launch, name)}\n`);
    const section = Buffer.from(`\n${MARK}\n[hooks]\n${lines.join('')}`).toString('latin1');
    const before = await readIfPresent(settingsOf(root));
    const after = OUR_SECTION.test(before) ? before.replace(OUR_SECTION, () => section) : before + section;
    // The file is rewritten in place to keep its owner, by which Mercurial decides whether to trust it.
    await writeFile(settingsOf(root), after, 'latin1');
    return [`Added commit.headrace and changegroup.headrace to ${settingsOf(root)}.`];
  },

  async remove(root) {
    const before = await readIfPresent(settingsOf(root));
    const found = OUR_SECTION.exec(before);
    if (!found) return [];
    const rest = before.slice(found.index + found[0].length);
    // Hooks that were added below ours still need the heading.
    const heading = /^\s*(?:\[|$)/.test(rest) ? rest && '\n' : '\n[hooks]\n';
    await writeFile(settingsOf(root), before.slice(0, found.index) + heading + rest, 'latin1');
    return [`Took its hooks out of ${settingsOf(root)}.`];
  },

  async commits({ root }) {
    const { HG_NODE: first = 'null', HG_NODE_LAST: last = first } = process.env;
    const revisions = `last((${first}:${last}) - secret(), ${MAX_CHANGES_IN_PUSH})`;
    const args = [
      '--repository',
      root,
      '--hidden',
      'log',
      '--verbose',
      '--template=json',
      '--rev',
      revisions,
    ];
    const output = await runTool('hg', args, { HGPLAIN: '1', HGENCODING: 'UTF-8' });
    return log.parse(JSON.parse(output)).map(({ node, branch, user, date: [seconds], desc, files }) => ({
      who: user,
      revision: node,
      branch,
      files,
      comments: desc,
      when: new Date(seconds * 1000).toISOString(),
    }));
  },
};

function settingsOf(root: string): string {
  return join(root, '.hg', 'hgrc');
}
