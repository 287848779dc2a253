import { z } from 'zod';
import { startOfPoll } from '../../changes/start-of-poll.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { duration, list, text } from '../../model/options.ts';
import type { RepositoryContext } from '../../sdk/repository.ts';
import type { Adapter } from '../adapted/adapter.ts';
import type { ClientFolder } from '../adapted/client-folder.ts';
import { namedBranches } from '../adapted/layout.ts';
import { addressWithoutPassword, password, word } from '../adapted/options.ts';
import { adapted } from '../adapted/repository.ts';
import { locate } from '../git/git.ts';
import { cvsClient, selecting, TRUNK } from './client.ts';
import { COMMIT_SECONDS, commitsOf, type Delta, type Log, readLog } from './log.ts';
import { dateOf, lastWholeSecond, timeToBuild } from './time.ts';

const options = z
  .object({
    cvsroot: addressWithoutPassword().meta({
      title: 'CVSROOT',
      description: 'The CVSROOT, such as :pserver:ci@example.org:/cvs, or a folder.',
    }),
    cvsmodule: word().meta({
      title: 'Module',
      description: 'The module to build, which is a folder of the repository.',
    }),
    defaultBranch: word()
      .default(TRUNK)
      .meta({ common: true, description: 'The branch for builds that name none.' }),
    password: password(),
    globalOptions: list(text()).default([]).describe('Flags to put before each command, such as -z3.'),
    checkoutDelay: duration()
      .optional()
      .describe(
        "A build checks out the files as they were this long after its last change. The default is half of the scheduler's quiet time.",
      ),
  })
  .refine((given) => given.password === undefined || /^:pserver[;:].*@/.test(given.cvsroot), {
    path: ['password'],
    error: 'a password is for a root such as :pserver:user@host:/path',
  });

interface Position {
  /** Where the next poll starts, in seconds since 1970. It lags, since a slow commit is dated from its beginning. */
  readonly since: number;
  /** The deltas dated from `since` onwards that have been reported already. */
  readonly seen: readonly string[];
  readonly branches: readonly string[];
}

export const cvs = adapted({
  options,
  client: () => 'cvs',
  address: ({ cvsroot, cvsmodule }) => `${cvsroot}/${cvsmodule}`,
  adapt,
});

function adapt(given: z.infer<typeof options>, { home, clock }: RepositoryContext): Adapter<Position> {
  const cvsroot = (given.cvsroot.startsWith(':') ? given.cvsroot : locate(given.cvsroot, home)).replace(
    /\/+$/,
    '',
  );
  const module = given.cvsmodule.replace(/\/+$/, '');
  const run = cvsClient({ ...given, cvsroot });
  const layout = namedBranches(`${cvsroot}/${module}`, given.defaultBranch);
  const now = (): number => lastWholeSecond(clock.now());
  const rlog = async (master: ClientFolder, ...flags: string[]): Promise<Log> =>
    readLog(
      await run(master, ['rlog', ...flags, module]),
      `${cvsroot.slice(cvsroot.lastIndexOf('/'))}/${module}`,
    );
  let names = new Map<string, boolean>();

  async function isBranch(master: ClientFolder, name: string): Promise<boolean> {
    if (name === TRUNK) return true;
    if (!names.has(name)) ({ names } = await rlog(master, '-h'));
    const found = names.get(name);
    if (found !== undefined) return found;
    throw new UserError('missing', `In ${layout.address}, ${noSuch('branch or tag', name, names.keys())}`);
  }

  return {
    metadata: ['CVS'],
    layout,
    password: given.password,
    async poll(master, before) {
      const from = startOfPoll(before, now()) ?? now() - COMMIT_SECONDS;
      // With -S, only files that have changed tell of their branches.
      const log = await rlog(master, ...(before ? ['-S'] : []), '-d', `>=${dateOf(from)}`);
      const idOf = ({ file, number }: Delta): string => `${file} ${number}`;
      const seen = new Set(before?.seen ?? log.deltas.map(idOf));
      const since = log.deltas.reduce(
        (latest, { seconds }) => Math.max(latest, Math.min(seconds, now()) - COMMIT_SECONDS),
        from,
      );
      const named = [...log.names].flatMap(([name, isOne]) => (isOne ? name : []));
      const branches = [...new Set([TRUNK, ...(before?.branches ?? []), ...named])];
      return {
        position: { since, seen: log.deltas.filter(({ seconds }) => seconds >= since).map(idOf), branches },
        changes: commitsOf(log.deltas.filter((delta) => !seen.has(idOf(delta)))),
        branches,
      };
    },
    async resolve(master, wanted) {
      const { branch, revision } = wanted;
      // A tag fixes the tree by itself. Given a time as well, CVS would check out an empty one.
      for (const name of [branch, revision])
        if (name !== null && (name === branch || /^\D/.test(name)) && !(await isBranch(master, name)))
          return { branch, revision: name };
      return { branch, revision: String(timeToBuild(wanted, now(), given.checkoutDelay)) };
    },
    // A revision that is a time is always on the branch, but a tag may be on any other.
    holds: (_master, { branch, revision }) => Promise.resolve(revision === branch || /^\d+$/.test(revision)),
    async create(dir, { branch, revision }) {
      await run(dir, ['-Q', 'checkout', '-P', ...selecting(branch, revision), '-d', dir.leaf, module], {
        above: true,
      });
    },
    async update(dir, { branch, revision }) {
      await run(dir, ['-Q', 'update', '-dPCA', ...selecting(branch, revision)]);
    },
    async export(dir, { branch, revision }) {
      await run(dir, ['-Q', 'export', ...selecting(branch, revision), '-d', dir.leaf, module], {
        above: true,
      });
    },
  };
}
