import { join } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import type { Home } from '../../files/home.ts';
import { isFullRevision } from '../../model/source/revision.ts';
import { TAGS } from '../../model/source/tag.ts';
import { digestOf } from '../../store/digest.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { findRevision } from './find-revision.ts';
import { locate } from './git.ts';
import { HEADS, Mirror } from './mirror.ts';

const GITHUB = 'https://github.com';

/** The master's mirrors of the repositories that hold actions and reusable workflows. */
export class ActionMirrors {
  private readonly byUrl = new Map<string, Mirror>();

  constructor(
    private readonly home: Pick<Home, 'folder' | 'mirrors'>,
    private readonly signal: AbortSignal,
  ) {}

  /** `server` is a pipeline's `actionsUrl`, and `repository` is `owner/name`. */
  of(server: string | undefined, repository: string): Mirror {
    const url = locate(`${(server ?? GITHUB).replace(/(?<![/:])$/, '/')}${repository}`, this.home.folder);
    const folder = join(this.home.mirrors, '.actions', digestOf(url).slice(0, 16));
    const mirror = this.byUrl.get(url) ?? new Mirror(url, folder, this.signal);
    this.byUrl.set(url, mirror);
    return mirror;
  }
}

export interface ResolvedRef {
  readonly commit: string;
  /** Why the origin could not be asked, if the commit is the one that the mirror last saw. */
  readonly staleBecause?: string;
}

/**
 * The commit that an action's ref stands for. A tag wins over a branch of its name. With `publishedOnly`, a branch or
 * tag must hold the commit, since GitHub serves the commits of every fork under the repository's own address.
 */
export async function resolveRef(mirror: Mirror, ref: string, publishedOnly: boolean): Promise<ResolvedRef> {
  const address = withoutPasswords(mirror.url);
  if (isFullRevision(ref)) {
    if (!publishedOnly)
      return { commit: (await mirror.findCommit(ref)) ?? (await findRevision(mirror, ref)) };
    if (await isPublished(mirror, ref)) return { commit: ref };
    await mirror.refresh();
    if (await isPublished(mirror, ref)) return { commit: ref };
    throw new UserError(
      'forbidden',
      `No branch or tag of ${address} has ${ref}, so an untrusted build cannot use it.`,
    );
  }

  const failure = await mirror.refresh().then(
    () => undefined,
    (error: unknown) => {
      if (error instanceof UserError) return error;
      throw error;
    },
  );
  const commit = (await mirror.findCommit(TAGS + ref)) ?? (await mirror.findCommit(HEADS + ref));
  if (commit !== undefined) return { commit, staleBecause: failure?.message };
  throw (
    failure ??
    new UserError('missing', `${address} has no tag or branch "${ref}". A commit needs its whole id.`)
  );
}

async function isPublished(mirror: Mirror, commit: string): Promise<boolean> {
  if ((await mirror.findCommit(commit)) === undefined) return false;
  return (await mirror.run(['for-each-ref', '--count=1', `--contains=${commit}`, HEADS, TAGS])) !== '';
}
