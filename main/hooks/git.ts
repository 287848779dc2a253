import { basename, join, resolve } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import { isTag } from '../model/source/tag.ts';
import type { PolledChange } from '../sdk/repository.ts';
import { newCommits } from '../vcs/git/polling/new-commits.ts';
import { Git } from '../vcs/git/run-git.ts';
import { changesOfTags, taggedCommits } from '../vcs/git/polling/tags.ts';
import { exists } from './files.ts';
import { checkInstallable, installScript, removeScript, shellLine } from './script.ts';
import type { Commit, HookCall, HookSystem } from './system.ts';

const HEADS = 'refs/heads/';
const NO_COMMIT = /^0+$/;
const WORK_TREE_HOOKS = ['post-commit', 'post-merge', 'post-rewrite'];
const PRE_PUSH = 'pre-push';
const WITH_INPUT = ['post-receive', 'post-rewrite', PRE_PUSH];

interface Move {
  /** The name of a branch, or the whole ref of a tag. */
  readonly branch: string;
  readonly from: string | undefined;
  readonly to: string;
}

export const git: HookSystem = {
  async isRoot(folder) {
    const has = (name: string): Promise<boolean> => exists(join(folder, name));
    return basename(folder) !== '.git' && ((await has('.git')) || ((await has('objects')) && has('HEAD')));
  },

  privateFolder: gitFolder,

  async install(root, launch) {
    const names = ['post-receive', ...((await isBare(root)) ? [] : WORK_TREE_HOOKS)];
    return installHooks(root, new Map(names.map((name) => [name, shellLine(launch, name)])));
  },

  remove: (root) => removeHooks(root, ['post-receive', ...WORK_TREE_HOOKS]),

  prePush: {
    async install(root, launch) {
      if (await isBare(root))
        throw new UserError(
          'invalid',
          `${root} is a bare repository. Install the hook in the working folder that you push from.`,
        );
      return installHooks(root, new Map([[PRE_PUSH, shellLine(launch)]]));
    },
    remove: (root) => removeHooks(root, [PRE_PUSH]),
  },

  async commits(call) {
    const repository = new Git(call.root);
    const history = {
      run: repository.run.bind(repository),
      known: (tips: readonly string[]) => Promise.resolve([...tips]),
    };
    const moves = call.args[0] === 'post-receive' ? await pushed(call) : await committed(call);
    const commits: Commit[] = [];
    for (const { branch, from, to } of moves.filter((move) => !isTag(move.branch))) {
      const earlierTips = from ? [from] : await tipsBefore(call.root, moves);
      for (const commit of await newCommits(history, to, earlierTips))
        commits.push(toSend({ ...commit, branch }));
    }
    return [...commits, ...(await movedTags(repository, moves)).map(toSend)];
  },
};

/** `lines` has the command of each hook, by the hook's name. */
async function installHooks(root: string, lines: ReadonlyMap<string, string>): Promise<string[]> {
  const folder = join(await gitFolder(root), 'hooks');
  const used = resolve(root, await runGit(root, 'rev-parse', '--git-path', 'hooks'));
  if (used !== folder) {
    const listing = Array.from(lines, ([name, line]) => `${name}: ${line} "$@"`).join('\n');
    throw new UserError(
      'conflict',
      `core.hooksPath puts the hooks in ${used}, which other people or repositories may share. Add these lines to them yourself:\n${listing}`,
    );
  }
  for (const name of lines.keys()) await checkInstallable(join(folder, name));
  return Promise.all(
    Array.from(lines, ([name, line]) =>
      installScript(join(folder, name), line, {
        hasInput: WITH_INPUT.includes(name),
        isGate: name === PRE_PUSH,
      }),
    ),
  );
}

async function removeHooks(root: string, names: readonly string[]): Promise<string[]> {
  const folder = join(await gitFolder(root), 'hooks');
  return (await Promise.all(names.map((name) => removeScript(join(folder, name))))).flat();
}

async function isBare(root: string): Promise<boolean> {
  return (await runGit(root, 'rev-parse', '--is-bare-repository')) === 'true';
}

function toSend({
  who,
  revision,
  branch,
  files,
  comments,
  committedAt,
}: Omit<PolledChange, 'onDefaultBranch'>): Commit {
  return {
    who,
    revision: revision ?? '',
    branch,
    files,
    comments,
    when: new Date(committedAt).toISOString(),
  };
}

async function movedTags(repository: Git, moves: Move[]): Promise<PolledChange[]> {
  const before = await taggedCommits(
    repository,
    new Map(moves.flatMap(({ branch, from }) => (from ? [[branch, from]] : []))),
  );
  const after = await taggedCommits(repository, new Map(moves.map(({ branch, to }) => [branch, to])));
  return changesOfTags(repository, new Map([...after].filter(([ref, commit]) => before.get(ref) !== commit)));
}

async function pushed({ readInput }: HookCall): Promise<Move[]> {
  return (await readInput()).split('\n').flatMap((line) => {
    const [from = '', to = '', ref = ''] = line.split(' ');
    const branch = ref.replace(/^refs\/heads\//, '');
    // A branch that is named like a tag must not pass for one.
    const isWanted = isTag(ref) || (ref.startsWith(HEADS) && !isTag(branch));
    if (!isWanted || NO_COMMIT.test(to)) return [];
    return { branch, from: NO_COMMIT.test(from) ? undefined : from, to };
  });
}

/** Git runs these hooks in the work tree that made the commit, which need not be the first one. */
async function committed({ args: [name, detail] }: HookCall): Promise<Move[]> {
  // An amended commit has had its post-commit, and a squashed merge is not committed yet.
  if (detail === 'amend' || (name === 'post-merge' && detail === '1')) return [];
  const branch = await runGit('.', 'branch', '--show-current');
  // No branch is checked out during a rebase. Its commits are reported by post-rewrite at the end.
  if (branch === '' || isTag(branch)) return [];
  const from = await runGit('.', 'rev-parse', '--verify', '--quiet', `${HEADS}${branch}@{1}`)
    .catch(() => runGit('.', 'rev-parse', '--verify', '--quiet', 'HEAD^'))
    .catch(() => undefined);
  return [{ branch, from, to: await runGit('.', 'rev-parse', 'HEAD') }];
}

async function tipsBefore(root: string, moves: Move[]): Promise<string[]> {
  const lines = await runGit(root, 'for-each-ref', '--format=%(objectname) %(refname:lstrip=2)', HEADS);
  return lines.split('\n').flatMap((line) => {
    const [tip = '', branch] = line.split(' ');
    const move = moves.find((each) => each.branch === branch);
    return move ? (move.from ?? []) : tip;
  });
}

async function gitFolder(root: string): Promise<string> {
  return resolve(root, await runGit(root, 'rev-parse', '--git-common-dir'));
}

async function runGit(folder: string, ...args: string[]): Promise<string> {
  return (await new Git(folder).run(args)).replace(/\n$/, '');
}
