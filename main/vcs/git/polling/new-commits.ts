import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PolledChange } from '../../../sdk/repository.ts';
import type { Mirror } from '../mirror.ts';

type Commit = Omit<PolledChange, 'branch' | 'onDefaultBranch'>;
type Source = Pick<Mirror, 'run' | 'known'>;

/** Commits, each with its parents and its place in an order that puts parents first. */
type Graph = Map<string, { parents: string[]; place: number }>;

const MAX_COMMITS_PER_POLL = 1000;
const MAX_GRAPH_COMMITS = 20_000;
const COMMITS_PER_READ = 1000;

// With -z, no field holds a NUL and no file name is empty, so an empty field marks the start of a commit.
const LOG = [
  ...['-c', 'log.showSignature=false', '-c', 'log.showRoot=true', 'log', '--stdin', '-z'],
  ...['--format=%x00%H%x00%aN <%aE>%x00%ct%x00:%B', '--encoding=UTF-8', '--no-color'],
];
const FILES = ['--name-only', '--no-renames', '--diff-merges=first-parent', '--ignore-submodules=none'];

/**
 * The commits that brought a branch to `tip`, oldest first. Where there are none, because the branch was
 * reset or began at an old commit, or where its past is gone, the tip alone stands for the change.
 */
export async function newCommits(mirror: Source, tip: string, earlierTips: string[]): Promise<Commit[]> {
  const log = async (count: number, excluded: string[]): Promise<Commit[]> => {
    const input = [tip, ...excluded.map((commit) => `^${commit}`), ''].join('\n');
    return parseLog(
      await mirror.run([...LOG, ...FILES, '--topo-order', `--max-count=${count}`], input),
    ).reverse();
  };
  const known = await mirror.known(earlierTips);
  const isPastGone = earlierTips.length > 0 && known.length === 0;
  const commits = isPastGone ? [] : await log(MAX_COMMITS_PER_POLL, known);
  return commits.length > 0 ? commits : log(1, []);
}

/**
 * As `newCommits`, for many branches with a few git processes. `earlier` has the tips of the last poll: a branch
 * is compared with its own, and a new branch with all of them.
 */
export async function newCommitsOfEach(
  mirror: Source,
  moved: readonly [branch: string, tip: string][],
  earlier: ReadonlyMap<string, string>,
): Promise<Map<string, Commit[]>> {
  const earlierTips = [...earlier.values()];
  const graph = moved.length > 1 ? await graphBetween(mirror, earlierTips, moved) : undefined;
  const revisions = new Map<string, string[] | undefined>();
  for (const [branch, tip] of moved) {
    revisions.set(branch, graph && walk(graph, tip, earlier.get(branch)));
    await nextTurn();
  }
  const commits = await readCommits(
    mirror,
    [...revisions.values()].flatMap((list) => list ?? []),
  );
  const found = new Map<string, Commit[]>();
  for (const [branch, tip] of moved) {
    const own = earlier.get(branch);
    const known = revisions.get(branch)?.flatMap((revision) => commits.get(revision) ?? []);
    found.set(branch, known ?? (await newCommits(mirror, tip, own ? [own] : earlierTips)));
  }
  return found;
}

/** The commits that no earlier tip leads to, unless they are too many. */
async function graphBetween(
  mirror: Source,
  earlierTips: string[],
  moved: readonly [branch: string, tip: string][],
): Promise<Graph | undefined> {
  const known = await mirror.known(earlierTips);
  if (earlierTips.length > 0 && known.length === 0) return new Map();
  const input = [...moved.map(([, tip]) => tip), ...known.map((commit) => `^${commit}`), ''].join('\n');
  const args = ['rev-list', '--stdin', '--parents', '--topo-order', `--max-count=${MAX_GRAPH_COMMITS}`];
  const lines = (await mirror.run(args, input)).split('\n').filter(Boolean).reverse();
  if (lines.length === MAX_GRAPH_COMMITS) return undefined;
  return new Map(
    lines.map((line, place) => {
      const [revision = '', ...parents] = line.split(' ');
      return [revision, { parents, place }];
    }),
  );
}

/**
 * A branch's commits in the graph, oldest first. Undefined if it has also gained commits that other branches had
 * before, as by a merge or a rebase, since the graph lacks those.
 */
function walk(graph: Graph, tip: string, earlierTip: string | undefined): string[] | undefined {
  const reached = new Set([tip]);
  const found: { revision: string; place: number }[] = [];
  for (const revision of reached) {
    const node = graph.get(revision);
    if (node) found.push({ revision, place: node.place });
    else if (earlierTip !== undefined && revision !== earlierTip) return undefined;
    for (const parent of node?.parents ?? []) reached.add(parent);
  }
  const newest = found.sort((a, b) => a.place - b.place).slice(-MAX_COMMITS_PER_POLL);
  return newest.length > 0 ? newest.map(({ revision }) => revision) : [tip];
}

export async function readCommits(
  mirror: Pick<Source, 'run'>,
  wanted: readonly string[],
  { withFiles = true } = {},
): Promise<Map<string, Commit>> {
  const args = [...LOG, ...(withFiles ? FILES : []), '--no-walk=unsorted'];
  const revisions = [...new Set(wanted)];
  const commits = new Map<string, Commit>();
  while (revisions.length > 0) {
    const input = [...revisions.splice(0, COMMITS_PER_READ), ''].join('\n');
    for (const commit of parseLog(await mirror.run(args, input))) commits.set(commit.revision ?? '', commit);
  }
  return commits;
}

function parseLog(output: string): Commit[] {
  return output
    .replace(/^\0|\0$/g, '')
    .split('\0\0')
    .filter(Boolean)
    .map((record) => {
      const [revision = '', who = '', seconds, message = '', ...files] = record.split('\0');
      return {
        revision,
        who,
        committedAt: Number(seconds) * 1000,
        comments: message.slice(1).trimEnd(),
        files: files.map((file, index) => (index === 0 ? file.replace(/^\n/, '') : file)),
      };
    });
}
