import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import type { RepositoryContext, Revision } from '../../sdk/repository.ts';
import type { Adapter } from '../adapted/adapter.ts';
import { missingIf, type ClientFolder } from '../adapted/client-folder.ts';
import { namedBranches } from '../adapted/layout.ts';
import { checkSeparateBranches, furtherBranches, layoutOf, login, placeOptions } from '../adapted/options.ts';
import { MAX_HISTORY, pollTips, type Tips } from '../adapted/poll-tips.ts';
import { adapted } from '../adapted/repository.ts';
import { locate } from '../git/git.ts';
import { hgClient } from './client.ts';
import { Mirrors } from './mirror.ts';

const options = z
  .object({ ...placeOptions(), branches: furtherBranches, ...login })
  .superRefine(checkSeparateBranches);

export const hg = adapted({
  options,
  client: () => 'hg',
  address: ({ url, baseUrl }) => baseUrl ?? url ?? '',
  adapt,
});

/** Quotes a name, so that a revset takes it literally. */
function quoted(name: string): string {
  return `"${name.replace(/["\\]/g, '\\$&')}"`;
}

function adapt(given: z.infer<typeof options>, { home }: RepositoryContext): Adapter<Tips> {
  const run = hgClient(given.username);
  const mirrors = new Mirrors(run);
  const { url, defaultBranch = 'default' } = given;
  const layout = url === undefined ? layoutOf(given, home) : namedBranches(locate(url, home), defaultBranch);
  /** hg's name for a branch. Where each branch is a repository of its own, that is "default". */
  const nameOf = (branch: string | null): string => (url !== undefined && branch) || 'default';

  async function headsOf(master: ClientFolder, branch: string | null): Promise<Map<string, string>> {
    await mirrors.refresh(master, layout.locate(branch));
    const lines = await mirrors.list(
      master,
      layout.locate(branch),
      'head() and not closed()',
      '{node} {branch}\\n',
    );
    // Of a branch's several heads, the latest comes last.
    return new Map(lines.map((line) => [line.slice(41), line.slice(0, 40)]));
  }

  async function update(dir: ClientFolder, { revision }: Revision): Promise<void> {
    await run(dir, ['--repository', '.', 'update', '--quiet', '--clean', '--rev', revision]);
  }

  return {
    metadata: ['.hg'],
    layout,
    password: given.password,
    async poll(master, position) {
      const named = url === undefined ? undefined : await headsOf(master, null);
      return pollTips(position, {
        names: named ? [...named.keys()] : [defaultBranch, ...given.branches],
        tipOf: async (branch) => (named ?? (await headsOf(master, branch))).get(nameOf(branch)) ?? null,
        async log(branch, tip, earlier) {
          const read = (revset: string): ReturnType<Mirrors['changes']> =>
            mirrors.changes(master, layout.locate(branch), revset);
          const own = `::${tip} and branch(${tip})`;
          const isKnown =
            earlier !== null &&
            (await mirrors.list(master, layout.locate(branch), `id(${earlier})`)).length > 0;
          // A branch that has come into the list is new, or was closed and is open again.
          const since = isKnown ? earlier : named && earlier === null && `max(closed() and branch(${tip}))`;
          // By order of arrival and not by ancestry, or each move between two heads would repeat commits.
          const fresh = since ? `${own} - :${since}` : tip;
          const changes = await read(`sort(last(sort(${fresh}), ${MAX_HISTORY}))`);
          return changes.length > 0 ? changes : read(tip);
        },
      });
    },
    async resolve(master, { branch, revision }) {
      const location = layout.locate(branch);
      // Asked for by name, a tag or a bookmark would win over a branch.
      const head = (await headsOf(master, branch)).get(nameOf(branch));
      if (revision === null && head) return { branch, revision: head };
      const absent = `${layout.address} has no ${revision === null ? `branch "${branch ?? ''}"` : `revision "${revision}"`}.`;
      const [found = ''] = await mirrors
        .list(master, location, `${quoted(revision ?? nameOf(branch))} and all()`, '{node} {branch}')
        .catch(missingIf(/unknown revision|ambiguous/, absent));
      if (found === '') throw new UserError('missing', absent);
      // A changeset is on one named branch, whichever was asked for.
      return {
        branch: url !== undefined && revision !== null ? found.slice(41) : branch,
        revision: found.slice(0, 40),
      };
    },
    async holds(master, { branch, revision }) {
      // Where each branch is a repository, the revision was looked up in that one alone.
      if (url === undefined) return true;
      const name = nameOf(branch);
      const list = (revset: string): Promise<string[]> => mirrors.list(master, layout.locate(branch), revset);
      const onBranch = `present(branch(${quoted(`literal:${name}`)}))`;
      const tips = (await list(`limit(${onBranch})`)).length > 0 ? onBranch : `present(${quoted(name)})`;
      return (await list(`id(${revision}) and ancestors(${tips})`)).length > 0;
    },
    async history(master, branch) {
      await mirrors.refresh(master, layout.locate(branch));
      return mirrors.list(master, layout.locate(branch), 'all()');
    },
    async create(dir, revision) {
      await run(dir, ['clone', '--quiet', '--noupdate', layout.locate(revision.branch), '.']);
      await update(dir, revision);
    },
    async update(dir, revision) {
      await run(dir, ['--repository', '.', 'pull', '--quiet', layout.locate(revision.branch)]);
      await update(dir, revision);
    },
  };
}
