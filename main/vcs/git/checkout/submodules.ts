import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import type { Step } from '../../../sdk/step.ts';
import { digestOf } from '../../../store/digest.ts';
import { isPlainPath } from '../../../text/plain-path.ts';
import { withCredentialsOf } from '../credentials.ts';
import { findRevision } from '../find-revision.ts';
import { Mirror } from '../mirror.ts';
import { Git } from '../run-git.ts';
import { HAS_TRANSPORT, submoduleUrl } from './submodule-url.ts';
import type { Submodule } from './worker-clone.ts';

const MAX_SUBMODULES = 1000;

/** The mirrors of one repository's submodules, at any depth. */
export class SubmoduleMirrors {
  private readonly byUrl = new Map<string, Mirror>();

  constructor(
    private readonly folder: string,
    private readonly signal: AbortSignal,
  ) {}

  /**
   * Finds the submodules of a commit, and fetches each into its mirror. An untrusted commit could name any
   * repository that the master's keys open, so it may use only the submodule URLs of `trustedCommit`.
   */
  async gather(step: Step, top: Mirror, commit: string, trustedCommit?: string): Promise<Submodule[]> {
    const allowed =
      trustedCommit === undefined ? undefined : urlsOf(await this.gather(step, top, trustedCommit));
    let count = 0;
    const below = async (superproject: Mirror, at: string): Promise<Submodule[]> => {
      const found: Submodule[] = [];
      // Only what `.gitmodules` says is stored: a resolved URL may have inherited a password.
      for (const { path, url, revision } of await step.once('submodules', () =>
        superproject.withRepair(() => declaredIn(superproject, at)),
      )) {
        if (++count > MAX_SUBMODULES)
          throw new UserError('failed', `There are over ${MAX_SUBMODULES} submodules.`);
        const address = withCredentialsOf(top.url, await addressOf(url, superproject.url));
        if (allowed && !allowed.includes(address))
          throw new UserError(
            'forbidden',
            `An untrusted build gets only the submodules of the default branch, and the URL of ${JSON.stringify(path)} is not among them.`,
          );
        const mirror = this.mirrorOf(address);
        await step.once('fetch a submodule', () => mirror.withRepair(() => findRevision(mirror, revision)));
        found.push({ path, branch: null, revision, mirror, submodules: await below(mirror, revision) });
      }
      return found;
    };
    return below(top, commit);
  }

  private mirrorOf(url: string): Mirror {
    const name = digestOf(url).slice(0, 16);
    const mirror = this.byUrl.get(url) ?? new Mirror(url, join(this.folder, name), this.signal);
    this.byUrl.set(url, mirror);
    return mirror;
  }
}

/** A developer's clone has no sibling folders for its submodules. Like git, this then starts from its origin. */
async function addressOf(written: string, superproject: string): Promise<string> {
  const address = submoduleUrl(written, superproject);
  if (!isAbsolute(address) || isAbsolute(written) || existsSync(address)) return address;
  const origin = await new Git(superproject).run(['config', '--local', 'remote.origin.url']).then(
    (url) => url.trim(),
    () => undefined,
  );
  if (!origin) return address;
  return submoduleUrl(written, HAS_TRANSPORT.test(origin) ? origin : resolve(superproject, origin));
}

function urlsOf(submodules: readonly Submodule[]): string[] {
  return submodules.flatMap((submodule) => [submodule.mirror.url, ...urlsOf(submodule.submodules)]);
}

/** The submodules that are both in the tree and in `.gitmodules`, except those with `update = none`. */
async function declaredIn(
  mirror: Mirror,
  commit: string,
): Promise<Record<'path' | 'url' | 'revision', string>[]> {
  if ((await mirror.run(['ls-tree', commit, '--', '.gitmodules'])) === '') return [];
  const listing = await mirror.run([
    'config',
    '--no-includes',
    '-z',
    '--list',
    `--blob=${commit}:.gitmodules`,
  ]);
  const sections = new Map<string, Partial<Record<string, string>>>();
  for (const [, name = '', key = '', value] of listing.matchAll(
    /(?:^|\0)submodule\.([^\n\0]+)\.(\w+)\n([^\0]*)/g,
  ))
    sections.set(name, { ...sections.get(name), [key]: value });

  const urls = new Map([...sections.values()].map((each) => [each.path, each.update !== 'none' && each.url]));
  const tree = await mirror.run(['ls-tree', '-r', '-d', '-z', commit]);
  return [...tree.matchAll(/(?:^|\0)160000 commit (\w+)\t([^\0]+)/g)].flatMap(
    ([, revision = '', path = '']) => {
      const url = urls.get(path);
      if (!url) return [];
      if (isPlainPath(path)) return { path, url, revision };
      throw new UserError('failed', `A submodule cannot have the path ${JSON.stringify(path)}.`);
    },
  );
}
