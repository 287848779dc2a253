import { withoutPasswords } from '../../text/passwords.ts';
import type { WorkspaceType } from '../adapted/adapter.ts';
import { all, parseXml, textOf } from '../adapted/xml.ts';
import { svnClient } from './client.ts';

const run = svnClient({ svnbin: 'svn' });

export const svnWorkspace: WorkspaceType = {
  system: 'svn',
  metadata: ['.svn'],
  hasSubtrees: true,
  async read(top) {
    const location = textOf(parseXml(await run(top, 'info', '--xml')), 'url');
    const entries = all(
      parseXml(await run(top, 'status', '--xml', '--verbose', '--ignore-externals')),
      'entry',
    ).map(({ attributes, children: [status] }) => ({
      path: (attributes.path ?? '').replaceAll('\\', '/'),
      state: status?.attributes.item ?? '',
      revision: Number(status?.attributes.revision) || 0,
    }));
    const pathsOf = (states: RegExp): string[] =>
      entries.filter(({ state }) => states.test(state)).map(({ path }) => path);
    // After a commit, only the files that were in it are at its revision.
    const newest = entries.reduce((highest, { revision }) => Math.max(highest, revision), 0);
    const [, baseUrl, defaultBranch = ''] = /^(.+)\/(trunk|branches\/[^/]+)$/.exec(location) ?? [];
    return {
      location: withoutPasswords(location),
      history: [String(newest)],
      entry: baseUrl === undefined ? { url: location } : { baseUrl, defaultBranch },
      async restore(revision, target) {
        await run(
          target,
          'export',
          '--quiet',
          '--force',
          '--ignore-externals',
          `${location}@${revision}`,
          '.',
        );
      },
      files: () =>
        Promise.resolve({
          versioned: pathsOf(/^(added|conflicted|merged|modified|normal|obstructed|replaced)$/),
          untracked: pathsOf(/^unversioned$/),
        }),
    };
  },
};
