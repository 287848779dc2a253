import { MAX_UNPUSHED_COMMITS } from '../../model/source/revision.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { linesOf } from '../adapted/client-folder.ts';
import { hgClient } from './client.ts';

const run = hgClient();

export const hgWorkspace: WorkspaceType = {
  system: 'hg',
  metadata: ['.hg'],
  async read(top) {
    const list = async (revset: string): Promise<string[]> =>
      linesOf(
        await run(top, [
          'log',
          '--rev',
          `reverse(${revset})`,
          `--limit=${MAX_UNPUSHED_COMMITS}`,
          '--template',
          '{node}\\n',
        ]),
      );
    const status = async (flags: string): Promise<string[]> =>
      (await run(top, ['status', '--print0', '--no-status', flags]))
        .replaceAll('\\', '/')
        .split('\0')
        .filter(Boolean);
    const origin = (await run(top, ['config', 'paths.default'], 1)).trim();
    return {
      location: withoutPasswords(origin || top.folder),
      history: await list('::. and all()'),
      entry: { url: top.folder },
      pushed: () => list('::. and public()'),
      async restore(revision, target) {
        const plainly = ['--type=files', '--config=ui.archivemeta=no'];
        await run(top, ['archive', ...plainly, '--rev', revision, target.folder.replaceAll('%', '%%')]);
      },
      files: async () => ({ versioned: await status('-mac'), untracked: await status('-u') }),
    };
  },
};
