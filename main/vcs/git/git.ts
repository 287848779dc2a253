import { join } from 'node:path';
import { z } from 'zod';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import { resolvePath } from '../../files/user-path.ts';
import { text } from '../../model/options.ts';
import type { Patch, WithDraft } from '../../model/source/patch.ts';
import type { CommitFile } from '../../model/pipeline.ts';
import { isPullRequest } from '../../model/source/pull-request.ts';
import { isBranch, isTag, tagNameOf, TAGS } from '../../model/source/tag.ts';
import type {
  Commit,
  CommitGraph,
  CommitText,
  Poll,
  Repository,
  RepositoryType,
  Revision,
  TreeEntry,
  Wanted,
} from '../../sdk/repository.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { checkOut } from './checkout/check-out.ts';
import { filesOf } from './commit-files.ts';
import { commitGraphOf } from './commit-graph.ts';
import { findRevision } from './find-revision.ts';
import { commitsBetween, diffOf } from './history.ts';
import { HEADS, LIST_REFS, Mirror, parseRefs, type Refs } from './mirror.ts';
import { newCommitsOfEach, readCommits } from './polling/new-commits.ts';
import { PatchCommits } from './try/patch-commits.ts';
import { pollPullRequests } from './polling/pull-requests.ts';
import { HAS_TRANSPORT } from './checkout/submodule-url.ts';
import { SubmoduleMirrors } from './checkout/submodules.ts';
import { changesOfTags, taggedCommits } from './polling/tags.ts';
import { entriesOf } from './tree.ts';

const options = z.object({
  url: text(z.string().min(1, 'expected a URL or a folder')).describe(
    'Any URL that git can clone, or a local folder.',
  ),
  defaultBranch: text()
    .optional()
    .describe(
      "The branch for builds that name none. By default, it is the branch that the repository's HEAD points to.",
    ),
});

export const git: RepositoryType<z.infer<typeof options>> = {
  options,
  address: ({ url }) => withoutPasswords(url),
  open: ({ url, defaultBranch }, { home, cache, signal }) =>
    new GitRepository(
      new Mirror(locate(url, home), cache, signal),
      new SubmoduleMirrors(join(cache, 'submodules'), signal),
      withoutPasswords(url),
      defaultBranch,
    ),
};

export function locate(url: string, home: string): string {
  if (HAS_TRANSPORT.test(url)) return url;
  return resolvePath(home, url);
}

/** Names, each with its commit. */
type Tips = [string, string][];

interface Position {
  readonly branches: Tips;
  /** The tags, by their whole refs. A position that an earlier release stored has none. */
  readonly tags?: Tips;
  readonly pullRequests?: Tips;
}

class GitRepository implements Repository<Position> {
  private readonly patchCommits: PatchCommits;

  readonly graph: CommitGraph;

  constructor(
    private readonly mirror: Mirror,
    private readonly submoduleMirrors: SubmoduleMirrors,
    private readonly address: string,
    private readonly defaultBranch: string | undefined,
  ) {
    this.patchCommits = new PatchCommits(mirror);
    this.graph = commitGraphOf(mirror, branchesOf);
  }

  poll(before: Position | null, include?: { pullRequests: boolean }): Promise<Poll<Position>> {
    return this.mirror.withRepair(() => this.findChanges(before, include?.pullRequests));
  }

  resolve(wanted: Wanted): Promise<Revision> {
    return this.mirror.withRepair(() => this.find(wanted));
  }

  async checkout(
    step: Step,
    { branch, revision }: Revision,
    { patch, ...request }: CheckoutRequest & { untrusted?: boolean; patch?: Patch },
  ): Promise<void> {
    const { mirror, submoduleMirrors } = this;
    const trustedCommit =
      request.submodules && request.untrusted
        ? (await step.once('find the default branch', () => this.resolve({ branch: null, revision: null })))
            .revision
        : undefined;
    const submodules = request.submodules
      ? await submoduleMirrors.gather(step, mirror, revision, trustedCommit)
      : [];
    // A tag or a pull request is checked out with a detached HEAD.
    await checkOut(
      step,
      { branch: isBranch(branch) ? branch : null, revision, mirror, submodules },
      request,
      () => (patch ? this.commitPatch(patch) : this.resolve({ branch, revision })),
    );
  }

  commitsBetween(good: string, bad: string, limit: number): Promise<Commit[]> {
    return this.mirror.withRepair(async () => {
      // The mirror may have been deleted since they were built.
      for (const revision of [good, bad]) await findRevision(this.mirror, revision);
      return commitsBetween(this.mirror, good, bad, limit);
    });
  }

  files(commit: Revision, globs: readonly string[]): Promise<CommitFile[]> {
    return this.mirror.withRepair(async () => {
      const revision = (await this.mirror.findCommit(commit.revision)) ?? (await this.find(commit)).revision;
      return filesOf(this.mirror, revision, globs);
    });
  }

  async textOf(revision: string): Promise<CommitText | undefined> {
    const commit = await this.mirror.findCommit(revision);
    return commit ? (await readCommits(this.mirror, [commit])).get(commit) : undefined;
  }

  entriesOf(revision: string): Promise<TreeEntry[]> {
    return this.mirror.withRepair(() => entriesOf(this.mirror, revision));
  }

  async *diff(revision: string, since?: string): AsyncIterable<Buffer> {
    const commit = await this.mirror.withRepair(() => findRevision(this.mirror, revision));
    const base = since && (await this.mirror.withRepair(() => findRevision(this.mirror, since)));
    try {
      yield* diffOf(this.mirror, commit, base);
    } catch (error) {
      // Part of the diff may have been sent, so it is not retried. The repair helps the next request.
      await this.mirror.repair();
      throw error;
    }
  }

  async branches(): Promise<string[]> {
    return branchesOf(await this.mirror.refs().catch((): Refs => new Map())).map(([name]) => name);
  }

  async knownRevisions(revisions: readonly string[]): Promise<Set<string>> {
    const known = async (): Promise<Set<string>> =>
      new Set(await this.mirror.known(revisions).catch(() => []));
    const present = await known();
    if (revisions.every((revision) => present.has(revision))) return present;
    // What the mirror already has will do while the origin is out of reach.
    await this.mirror.withRepair(() => this.refresh()).catch(() => undefined);
    return known();
  }

  async holdersOf(revision: string): Promise<string[]> {
    const holders = parseRefs(await this.mirror.run([...LIST_REFS, `--contains=${revision}`]));
    const all = await this.mirror.refs();
    return [...holders.keys()].flatMap((ref) => {
      const name = ref.replace(/^refs\/\w+\//, '');
      return refNamed(all, name) === ref ? name : [];
    });
  }

  async holds({ branch, revision }: Revision): Promise<boolean> {
    const name = branch ?? (await this.refresh()).defaultBranch;
    const ref = name === undefined ? undefined : refNamed(await this.mirror.refs(), name);
    return ref !== undefined && this.mirror.leadsTo(revision, ref);
  }

  draft(base: string, patch: Buffer, level: number): WithDraft {
    return (use) => this.mirror.withRepair(() => this.patchCommits.draft(base, patch, level)(use));
  }

  commitPatch({ base, data }: Patch): Promise<string> {
    const fetchBase = (): Promise<Revision> => this.find({ branch: null, revision: base });
    return this.mirror.withRepair(() => this.patchCommits.commit(base, data, fetchBase));
  }

  private async findChanges(before: Position | null, hasPullRequests = false): Promise<Poll<Position>> {
    const { refs, defaultBranch } = await this.refresh();
    const branches = branchesOf(refs);
    const earlier = new Map(before?.branches ?? branches);
    const moved = branches.filter(([name, commit]) => earlier.get(name) !== commit);
    const pushed = [...(await newCommitsOfEach(this.mirror, moved, earlier))].flatMap(([branch, commits]) =>
      commits.map((commit) => ({ ...commit, branch, onDefaultBranch: branch === defaultBranch })),
    );
    const tags = [...(await taggedCommits(this.mirror, refs))];
    const earlierTags = new Map(before?.tags ?? tags);
    const movedTags = new Map(tags.filter(([ref, commit]) => earlierTags.get(ref) !== commit));
    const changes = [...pushed, ...(await changesOfTags(this.mirror, movedTags))];
    if (!hasPullRequests) return { position: { branches, tags }, changes, defaultBranch };

    const { heads, warning, ...pulled } = await pollPullRequests(
      this.mirror,
      before?.pullRequests && new Map(before.pullRequests),
      branches.map(([, tip]) => tip),
      refs.get(HEADS + (defaultBranch ?? '')),
    );
    const position = { branches, tags, pullRequests: [...heads] };
    return { position, changes: [...changes, ...pulled.changes], defaultBranch, warning };
  }

  private async find({ branch, revision }: Wanted): Promise<Revision> {
    // The mirror's own HEAD says nothing about the origin's.
    if (revision === null || revision === 'HEAD') return this.tipOf(branch);
    const [, back] = /^HEAD([~^].*)$/.exec(revision) ?? [];
    if (back)
      return {
        branch,
        revision: await findRevision(this.mirror, (await this.tipOf(branch)).revision + back),
      };
    // Not every server gives out a commit by its id alone.
    if (isPullRequest(branch) && !(await this.mirror.findCommit(revision))) await this.tipOf(branch);
    return { branch, revision: await findRevision(this.mirror, revision) };
  }

  private async tipOf(wanted: string | null): Promise<Revision> {
    const { refs, defaultBranch } = await this.refresh();
    const branch = wanted ?? defaultBranch;
    if (branch === undefined) {
      throw new UserError(
        'missing',
        `${this.address} has no default branch. Commit to it, or set "defaultBranch".`,
      );
    }
    if (isPullRequest(branch)) return { branch, revision: await this.mirror.fetchPullRequest(branch) };
    const tip = isTag(branch) ? undefined : refs.get(HEADS + branch);
    const tagged = refs.get(isTag(branch) ? branch : TAGS + branch);
    const revision = tip ?? (tagged && (await this.mirror.findCommit(tagged)));
    if (revision) return { branch, revision };
    const tag = tagNameOf(branch);
    const message =
      tag === undefined
        ? noSuch('branch', branch, new Map(branchesOf(refs)).keys())
        : noSuch(
            'tag',
            tag,
            [...refs.keys()].flatMap((ref) => tagNameOf(ref) ?? []),
          );
    throw new UserError('missing', `In ${this.address}, ${message}`);
  }

  private async refresh(): Promise<{ refs: Refs; defaultBranch: string | undefined }> {
    const { refs, defaultBranch } = await this.mirror.refresh();
    // A bare repository's HEAD often names a branch that was never pushed.
    const usual = ['main', 'master'].find((name) => refs.has(HEADS + name));
    return { refs, defaultBranch: this.defaultBranch ?? defaultBranch ?? usual };
  }
}

/** A branch comes before a tag of the same name, or else whoever may push a tag could speak for the branch. */
function refNamed(refs: Refs, name: string): string | undefined {
  return (isTag(name) ? [name] : [HEADS + name, TAGS + name, name]).find((ref) => refs.has(ref));
}

/** A branch that is named like a tag or a pull request must not pass for one. */
function branchesOf(refs: Refs): Tips {
  return [...refs].flatMap(([name, tip]) =>
    name.startsWith(HEADS) && isBranch(name.slice(HEADS.length)) ? [[name.slice(HEADS.length), tip]] : [],
  );
}
