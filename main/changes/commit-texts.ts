import { UserError } from '../errors/user-error.ts';
import type { ExcerptSize } from '../model/source/change.ts';
import { isTag } from '../model/source/tag.ts';
import type { CommitText } from '../sdk/repository.ts';
import { SizedCache } from '../store/sized-cache.ts';
import type { Store } from '../store/store.ts';
import { clip } from '../text/clip.ts';
import type { Repositories } from './repositories.ts';

export interface CommitExcerpt extends CommitText {
  readonly commentsLength: number;
  readonly fileCount: number;
}

const CACHE_BYTES = 8 * 1024 ** 2;

/** Finds a commit's message and files: in its change, or in the repository for one that was only forced. */
export class CommitTexts {
  /** An open page asks again after every event, which must not run git each time. */
  private readonly read = new SizedCache<string, CommitText>(CACHE_BYTES, ({ comments, files }) =>
    files.reduce((sum, file) => sum + 2 * file.length, 256 + 2 * comments.length),
  );

  constructor(
    private readonly store: Pick<Store, 'changes'>,
    private readonly repositories: Pick<Repositories, 'snapshot'>,
  ) {}

  /** The excerpt is empty for a commit that has no change and that the repository does not know. */
  async excerpt(repository: string, revision: string, size: ExcerptSize): Promise<CommitExcerpt> {
    // A tag's change lists no files.
    const change = this.store.changes.ofCommit(repository, revision).find(({ branch }) => !isTag(branch));
    const excerpt = change && this.store.changes.excerpt(change.id, size);
    if (excerpt) return excerpt;
    const { comments, files } = (await this.ask(repository, revision)) ?? { comments: '', files: [] };
    return {
      comments: clip(comments, size.comments),
      commentsLength: comments.length,
      files: files.slice(0, size.files),
      fileCount: files.length,
    };
  }

  private async ask(repository: string, revision: string): Promise<CommitText | undefined> {
    const key = JSON.stringify([repository, revision]);
    try {
      const text =
        this.read.get(key) ?? (await this.repositories.snapshot().get(repository)?.textOf?.(revision));
      return text && this.read.set(key, text);
    } catch (error) {
      // The mirror may have lost a commit that no branch holds. Its builds can still be shown.
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }
}
