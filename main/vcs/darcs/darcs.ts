import { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import type { RepositoryContext } from '../../sdk/repository.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import type { Adapter } from '../adapted/adapter.ts';
import { missingIf, type ClientFolder } from '../adapted/client-folder.ts';
import { checkSeparateBranches, furtherBranches, layoutOf, placeOptions, word } from '../adapted/options.ts';
import { pollTips, type Tips } from '../adapted/poll-tips.ts';
import { adapted } from '../adapted/repository.ts';
import { darcs as run, historyOf, patchesOf } from './log.ts';

// darcs takes a password from nowhere but the URL.
const options = z
  .object({ ...placeOptions(word), branches: furtherBranches })
  .superRefine(checkSeparateBranches);

/** A revision is the hash of a patch. It stands for that patch, and all before it in the branch's own order. */
export const darcs = adapted({
  options,
  client: () => 'darcs',
  address: ({ url, baseUrl }) => baseUrl ?? url ?? '',
  adapt,
});

function adapt(given: z.infer<typeof options>, { home }: RepositoryContext): Adapter<Tips> {
  const layout = layoutOf(given, home);

  async function newest(
    master: ClientFolder,
    branch: string | null,
    ...flags: string[]
  ): Promise<string | null> {
    const absent = `${withoutPasswords(layout.locate(branch))} is no Darcs repository.`;
    const patches = patchesOf(master, layout.locate(branch), '--max-count=1', ...flags);
    return (
      (await patches.catch(missingIf(/Unable to 'darcs log' here|Missing _darcs/, absent)))[0]?.revision ??
      null
    );
  }

  return {
    metadata: ['_darcs'],
    layout,
    poll: (master, position) =>
      pollTips(position, {
        names: [layout.defaultBranch, ...given.branches],
        tipOf: (branch) => newest(master, branch),
        async log(branch, tip, earlier) {
          const history = await historyOf(master, layout.locate(branch));
          const count = Math.max(history.indexOf(earlier ?? '') - history.indexOf(tip), 1);
          const flags = ['--summary', `--to-hash=${tip}`, `--max-count=${count}`];
          return (await patchesOf(master, layout.locate(branch), ...flags)).reverse();
        },
      }),
    async resolve(master, { branch, revision }) {
      const isHash = /^[\da-f]{6,40}$/.test(revision ?? '');
      const choice = isHash
        ? `--hash=${revision ?? ''}`
        : `--matches=exact ${JSON.stringify(`TAG ${revision ?? ''}`)}`;
      const absent = `${layout.address} has no ${revision ? `patch or tag "${revision}"` : 'patch yet'}.`;
      const found = await newest(master, branch, ...(revision === null ? [] : [choice])).catch(
        missingIf(/Couldn't find a patch/, absent),
      );
      if (found !== null) return { branch, revision: found };
      throw new UserError('missing', absent);
    },
    history: (master, branch) => historyOf(master, layout.locate(branch)),
    async create(dir, { branch, revision }) {
      const clone = ['darcs', 'clone', '--quiet', '--no-set-default', `--to-hash=${revision}`];
      await dir.run([...clone, layout.locate(branch), `./${dir.leaf}`], { above: true });
    },
    async update(dir, { branch, revision }) {
      const location = layout.locate(branch);
      const hashes = async (where: string, ...flags: string[]): Promise<string[]> =>
        (await patchesOf(dir, where, ...flags)).map((patch) => patch.revision ?? '');
      await run(dir, ['revert', '--quiet', '--all']);
      await run(dir, ['pull', '--quiet', '--all', '--no-set-default', '--dont-allow-conflicts', location]);
      // No pull stops at a patch, so what came after it is taken out again.
      const [wanted, present] = [new Set(await hashes(location, `--to-hash=${revision}`)), await hashes('.')];
      const surplus = present.findLastIndex((hash) => !wanted.has(hash)) + 1;
      if (present.length - surplus !== wanted.size)
        throw new UserError('failed', 'It has the patches in another order.');
      await dir.remove('_darcs/patches/unrevert');
      if (surplus > 0) await run(dir, ['obliterate', '--quiet', '--all', `--last=${surplus}`]);
    },
  };
}
