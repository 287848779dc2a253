import { existsSync } from 'node:fs';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { Turns } from '../../concurrency/turns.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import { isPullRequest, PULL_REQUEST_GLOBS } from '../../model/source/pull-request.ts';
import { TAGS } from '../../model/source/tag.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { isIntact, mayComeFromDamage, namesDamagedObject } from './damage.ts';
import { describeMissingFolder } from './missing-folder.ts';
import { discardReftable, hasLooseRefs, writePackedRefs } from './packed-refs.ts';
import { isWellFormed } from './ref-names.ts';
import { Git, hashLike, NO_HOOKS } from './run-git.ts';

/** Full ref names, and the objects that they point at. */
export type Refs = Map<string, string>;

export const HEADS = 'refs/heads/';
export const LIST_REFS = ['for-each-ref', '--format=%(objectname) %(refname)', HEADS, TAGS];

// Every checkout waits its turn behind a listing, so a silent server must not hold one for long.
const LISTING_TIMEOUT_MS = 120_000;
const IN_FOREGROUND = ['-c', 'gc.autoDetach=false', '-c', 'maintenance.autoDetach=false'];
const FETCH = [...IN_FOREGROUND, 'fetch', '--quiet', '--update-shallow'];
const REFRESH_ATTEMPTS = 3;
/** A killed git leaves locks, and an empty origin does not show which hash it uses. fsck finds neither. */
const UNUSABLE = /\.lock\b|cannot lock references|mismatched algorithms|find remote ref [\da-f]{40}/;
const VERBATIM = '* -export-ignore -export-subst -filter\n';

export function parseRefs(listing: string): Refs {
  const matches = listing.matchAll(/^([\da-f]{40,64})\s(refs\/(?:heads|tags)\/[^^\r\n]+)$/gm);
  const refs = [...matches].map(([, object = '', name = '']): [string, string] => [name, object]);
  return new Map(refs.filter(([name]) => isWellFormed(name)));
}

/** What a clone of a mirror gets, beside its objects. */
export interface MirrorSnapshot {
  readonly refs: [name: string, object: string][];
  readonly defaultBranch?: string;
  /** The commits whose parents are missing, one a line, if the origin is a shallow clone. */
  readonly shallow: string;
}

/** The master's bare copy of a repository, from which workers get their objects. */
export class Mirror {
  private readonly git: Git;
  private readonly turns = new Turns();
  private isDamaged = false;
  private lastRefresh: { refs: Refs; defaultBranch: string | undefined } | undefined;
  /** The mirror's branches and tags, unless a fetch of them has begun since they were read. */
  private knownRefs: Refs | undefined;
  private checking: Promise<void> | undefined;

  constructor(
    readonly url: string,
    private readonly folder: string,
    private readonly signal: AbortSignal,
  ) {
    this.git = new Git(folder, signal);
  }

  /** Brings the branches and tags up to date. It fetches only if they differ. */
  refresh(): Promise<{ refs: Refs; defaultBranch: string | undefined }> {
    return this.turns.take(async () => {
      const list = (): Promise<string> => this.listOrigin(['HEAD', `${HEADS}*`, `${TAGS}*`]);
      for (let listing = await list(), attempt = 1; ; attempt++) {
        try {
          const defaultBranch = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(listing)?.[1];
          return (this.lastRefresh = { refs: await this.catchUpOrRenew(parseRefs(listing)), defaultBranch });
        } catch (error) {
          // A server may refuse a commit that a push has just replaced.
          const failed = listing;
          if (attempt < REFRESH_ATTEMPTS) listing = await list().catch(() => failed);
          if (listing === failed)
            throw new UserError('failed', `Cannot fetch ${withoutPasswords(this.url)}: ${messageOf(error)}`);
        }
      }
    });
  }

  /** Does the work, and if the mirror may be why it failed, does it again after a repair. */
  async withRepair<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (error) {
      if (!mayComeFromDamage(error)) throw error;
      await this.repair();
      return work();
    }
  }

  /** Checks the mirror, and fetches a damaged one anew. Callers that fail together share the check. */
  async repair(): Promise<void> {
    await (this.checking ??= this.turns.take(async () => {
      this.isDamaged ||= !(await isIntact(this));
      this.checking = undefined;
    }));
    if (this.isDamaged) await this.refresh();
  }

  /** Fetches a commit that is on no branch, if the server allows that. */
  fetchCommit(revision: string): Promise<void> {
    return this.turns.take(async () => {
      const fetch = [...IN_FOREGROUND, 'fetch', '--quiet', '--no-tags'];
      await this.run([...fetch, '--', this.url, revision]).catch(throwIfDamaged);
    });
  }

  /** Lists the head of each of the origin's pull requests, without fetching any. */
  async listPullRequests(): Promise<Refs> {
    const lines = (await this.listOrigin(PULL_REQUEST_GLOBS)).matchAll(/^([\da-f]+)\t(\S+)$/gm);
    const refs = [...lines].map(([, head = '', name = '']): [string, string] => [name, head]);
    return new Map(refs.filter(([name]) => isPullRequest(name)));
  }

  /** Fetches a pull request, and gives its head. Call it after a `refresh`. */
  fetchPullRequest(ref: string): Promise<string> {
    return this.turns.take(async () => {
      try {
        await this.run([...FETCH, '--no-tags', '--', this.url, `+${ref}:${ref}`]);
        return (await this.run(['rev-parse', '--verify', `${ref}^{commit}`])).trim();
      } catch (error) {
        throw new UserError(
          'failed',
          `Cannot fetch ${ref} of ${withoutPasswords(this.url)}: ${messageOf(error)}`,
        );
      }
    });
  }

  /** Whether a commit is in the history of another. */
  async leadsTo(commit: string, tip: string): Promise<boolean> {
    return (await this.run(['rev-list', '--max-count=1', commit, `^${tip}`, '--'])).trim() === '';
  }

  /** Sorting by type makes git read each object, and so fail if one is missing. */
  async refs(): Promise<Refs> {
    return parseRefs(await this.run([...LIST_REFS, '--sort=objecttype']));
  }

  async findCommit(revision: string): Promise<string | undefined> {
    const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`];
    return (await this.run(args).catch(throwIfDamaged))?.trim();
  }

  /** Those of the objects that the mirror has. */
  async known(objects: Iterable<string>): Promise<string[]> {
    const answers = await this.run(
      ['cat-file', '--batch-check=%(objectname)'],
      [...new Set(objects), ''].join('\n'),
    );
    return answers.split('\n').filter((line) => /^[\da-f]+$/.test(line));
  }

  /** A pack of the objects that a clone which has `had` needs to reach `wanted`. */
  pack(wanted: string[], had: string[]): Readable {
    const input = [...wanted, ...had.map((object) => `^${object}`), ''].join('\n');
    return this.stream(['pack-objects', '--revs', '--thin', '--delta-base-offset', '--stdout', '-q'], input);
  }

  /** A commit's files as a tar: those of a checkout, whatever the project leaves out of its releases. */
  async *archive(commit: string, prefix: string): AsyncGenerator<Buffer> {
    const attributes = join(this.folder, 'info', 'attributes');
    if ((await readFile(attributes, 'utf8').catch(() => '')) !== VERBATIM) {
      await mkdir(dirname(attributes), { recursive: true });
      await writeFile(attributes, VERBATIM);
    }
    const lineEnds = ['-c', 'core.autocrlf=false', '-c', 'core.eol=lf'];
    yield* this.stream([...lineEnds, 'archive', '--format=tar', `--prefix=${prefix}`, commit]);
  }

  stream(args: string[], input = ''): Readable {
    return this.git.stream(['--git-dir=.', ...args], input);
  }

  /**
   * Gives the refs as of the last refresh. If the origin has been out of reach since the master started, it reads
   * them from the mirror.
   */
  async snapshot(): Promise<MirrorSnapshot> {
    const { refs = await this.refs(), defaultBranch } = this.lastRefresh ?? {};
    const shallow = await readFile(join(this.folder, 'shallow'), 'utf8').catch(() => '');
    return { refs: [...refs], defaultBranch, shallow };
  }

  with(env: Record<string, string>): Git {
    return this.git.with({ ...env, GIT_DIR: '.' });
  }

  /** `--git-dir` keeps git from finding a repository around the home while the mirror is missing. */
  run(args: string[], input?: string): Promise<string> {
    return this.git.run(['--git-dir=.', ...NO_HOOKS, ...args], input);
  }

  /** Runs outside any repository, so that damage to the mirror is not taken for a failure of the origin. */
  private async listOrigin(patterns: readonly string[]): Promise<string> {
    await mkdir(dirname(this.folder), { recursive: true });
    return new Git(dirname(this.folder), this.signal)
      .run(
        ['--git-dir=no-repository', 'ls-remote', '--symref', '--', this.url, ...patterns],
        '',
        LISTING_TIMEOUT_MS,
      )
      .catch((error: unknown) => {
        const message = `Cannot read ${withoutPasswords(this.url)}: ${messageOf(error)}`;
        throw new UserError('failed', describeMissingFolder(this.url) ?? message);
      });
  }

  private async catchUpOrRenew(remote: Refs): Promise<Refs> {
    try {
      return await this.catchUp(remote);
    } catch (error) {
      if (!UNUSABLE.test(messageOf(error))) throw error;
      this.isDamaged = true;
      return this.catchUp(remote);
    }
  }

  private async catchUp(remote: Refs): Promise<Refs> {
    if (this.isDamaged || !existsSync(join(this.folder, 'HEAD')))
      await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
    await discardReftable(this.folder);
    if (!existsSync(join(this.folder, 'HEAD'))) await this.create(remote);
    if (this.knownRefs && isDeepStrictEqual(this.knownRefs, remote)) return this.knownRefs;
    this.knownRefs = undefined;
    const local = await this.refs();
    if (isDeepStrictEqual(local, remote) && !hasLooseRefs(this.folder)) return (this.knownRefs = local);
    await this.fetchRefs(remote, new Set(local.values()));
    return (this.knownRefs = await this.refs());
  }

  private async create(remote: Refs): Promise<void> {
    this.knownRefs = undefined;
    await mkdir(this.folder, { recursive: true });
    const [object] = remote.values();
    const git = this.git.with({ ...hashLike(object), GIT_DEFAULT_REF_FORMAT: 'files' });
    await git.run([...NO_HOOKS, 'init', '--quiet', '--bare', '.']);
    this.isDamaged = false;
  }

  /** Fetches objects by their ids and names them afterwards, so that git makes no file of a ref's name. */
  private async fetchRefs(remote: Refs, present: ReadonlySet<string>): Promise<void> {
    const wanted = [...new Set(remote.values())].filter((object) => !present.has(object));
    // A remote helper that converts another system's history lists zeros, since it learns the ids only as it fetches.
    if (wanted.some((object) => /^0+$/.test(object))) {
      await this.run([...FETCH, '--prune', '--', this.url, `+${HEADS}*:${HEADS}*`, `+${TAGS}*:${TAGS}*`]);
      return;
    }
    const fetch = [...FETCH, '--no-tags', '--no-auto-gc', '--stdin', '--', this.url];
    if (wanted.length > 0) await this.run(fetch, `${wanted.join('\n')}\n`);
    await writePackedRefs(this.folder, remote);
    // Until now the new objects would have looked like garbage. As after any fetch, a failure here is no error.
    await this.run([...IN_FOREGROUND, 'gc', '--auto', '--quiet']).catch(() => undefined);
  }
}

/** A `catch` handler for a command that may fail because a commit is missing, which is no error. */
function throwIfDamaged(error: unknown): undefined {
  if (namesDamagedObject(error)) throw error;
}
