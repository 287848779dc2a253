import { withoutPasswords } from '../../text/passwords.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { linesOf } from '../adapted/client-folder.ts';
import { darcs, historyOf } from './log.ts';

export const darcsWorkspace: WorkspaceType = {
  system: 'darcs',
  metadata: ['_darcs'],
  async read(top) {
    const origin = /^\s*Default Remote: (.*)/m.exec(await darcs(top, ['show', 'repo']))?.[1] ?? top.folder;
    const paths = (listed: string[]): string[] =>
      listed.filter(Boolean).map((path) => path.replace(/^\.\//, ''));
    return {
      location: withoutPasswords(origin),
      history: await historyOf(top, '.'),
      entry: { url: top.folder },
      pushed: () => historyOf(top, origin),
      async restore(revision, target) {
        // The origin may have other patches before this one than the folder has.
        await darcs(top, ['clone', '--quiet', '--lazy', `--to-hash=${revision}`, origin, target.folder]);
      },
      async files() {
        const versioned = await darcs(top, ['show', 'files', '--null', '--no-directories']);
        const statuses = linesOf(await darcs(top, ['whatsnew', '--look-for-adds', '--machine-readable'], 1));
        const untracked = statuses.flatMap((line) => /^a (.*[^/])$/.exec(line)?.[1] ?? []);
        return { versioned: paths(versioned.split('\0')), untracked: paths(untracked) };
      },
    };
  },
};
