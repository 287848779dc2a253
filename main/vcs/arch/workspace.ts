import { withoutPasswords } from '../../text/passwords.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { linesOf } from '../adapted/client-folder.ts';
import { unescapePath } from './log.ts';

export function archWorkspace(client: 'tla' | 'baz'): WorkspaceType {
  return {
    system: 'arch',
    metadata: ['{arch}', '.arch-ids'],
    async read(top) {
      const run = (...args: string[]): Promise<string> => top.run([client, ...args]);
      const inventory = async (...flags: string[]): Promise<string[]> =>
        linesOf(await run('inventory', '--source', '--files', ...flags)).map(unescapePath);
      const [archive = '', revision = ''] = (await run('tree-id')).trim().split('/');
      const url = (await run('whereis-archive', archive)).trim();
      const version = revision.replace(/--[a-z]+-\d+$/, '');
      return {
        location: withoutPasswords(url),
        branch: version,
        history: [revision],
        entry: { url, version, archive, client },
        async restore(base, target) {
          await run('export', '--silent', `${archive}/${base}`, target.folder);
        },
        async files() {
          const versioned = new Set(await inventory());
          // `--names` also lists the files that would be source if they had an Arch id.
          const untracked = (await inventory('--names')).filter((path) => !versioned.has(path));
          return { versioned: [...versioned], untracked };
        },
      };
    },
  };
}
