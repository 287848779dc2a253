import { withoutPasswords } from '../../text/passwords.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { resolve } from 'node:path';
import { HAS_TRANSPORT } from '../git/checkout/submodule-url.ts';
import { bzrClient, historyOf } from './client.ts';

const run = bzrClient('brz');

export const bzrWorkspace: WorkspaceType = {
  system: 'bzr',
  metadata: ['.bzr'],
  async read(top) {
    const list = async (kind: string): Promise<string[]> =>
      (await run(top, 'ls', '--recursive', '--null', kind)).split('\0').filter(Boolean);
    const [info, history] = await Promise.all([run(top, 'info'), historyOf(run, top, '.')]);
    const origin = /^\s*(?:checkout of|parent) branch: (.*)/m.exec(info)?.[1] ?? '.';
    const location = HAS_TRANSPORT.test(origin) ? origin : resolve(top.folder, origin);
    return {
      location: withoutPasswords(location),
      history,
      entry: { url: top.folder },
      pushed: () => historyOf(run, top, location),
      async restore(revision, target) {
        await run(top, 'export', '--format=dir', `--revision=${revision}`, target.folder);
      },
      async files() {
        const [versioned, untracked] = await Promise.all([list('--versioned'), list('--unknown')]);
        // "export" leaves out .bzrignore and its like, so they would seem to be new.
        return { versioned: versioned.filter((path) => !path.startsWith('.bzr')), untracked };
      },
    };
  },
};
