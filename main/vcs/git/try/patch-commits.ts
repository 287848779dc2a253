import type { Draft, WithDraft } from '../../../model/source/patch.ts';
import { SizedCache } from '../../../store/sized-cache.ts';
import { GitDraft } from './draft.ts';
import type { Mirror } from '../mirror.ts';
import { commitIndex, commitPatch, digestOf, withApplied } from './patches.ts';

const REMEMBERED_PATCHES = 100;

/** Makes commits of patches in a mirror. It remembers the latest, since applying a patch reads the whole tree. */
export class PatchCommits {
  private readonly commits = new SizedCache<string, string>(REMEMBERED_PATCHES, () => 1);

  constructor(private readonly mirror: Mirror) {}

  draft(base: string, patch: Buffer, level: number): WithDraft {
    return (use) =>
      withApplied(this.mirror, { base, name: base }, patch, level, (git) => {
        const draft: Draft = new GitDraft(git, base);
        return use({
          files: () => draft.files(),
          patch: async (excluded) => {
            const data = await draft.patch(excluded);
            // A patch from `headrace try` comes out as it went in, so applying it again would give this same index.
            if (level === 1 && excluded.length === 0 && data.equals(patch))
              this.commits.set(await digestOf(base, data), await commitIndex(git, base));
            return data;
          },
        });
      });
  }

  /** `fetchBase` is called if the mirror lacks the commit that the patch applies to. */
  async commit(base: string, patch: Buffer, fetchBase: () => Promise<unknown>): Promise<string> {
    const key = await digestOf(base, patch);
    const earlier = this.commits.get(key);
    if (earlier !== undefined && (await this.mirror.findCommit(earlier))) return earlier;
    if (!(await this.mirror.findCommit(base))) await fetchBase();
    return this.commits.set(key, await commitPatch(this.mirror, base, patch));
  }
}
