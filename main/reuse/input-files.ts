import { createHash } from 'node:crypto';
import { sliced } from '../concurrency/sliced.ts';
import { matcher } from '../patterns/globs.ts';
import type { Repository, TreeEntry } from '../sdk/repository.ts';

/** A commit's listing is kept this long, since all the builders of a push ask for it, and then their builds do. */
const KEPT_MS = 5000;
/** Files are matched in batches, since an `await` for each would cost more than matching it. */
const BATCH = 200;

interface Listing {
  readonly entries: Promise<TreeEntry[]>;
  /** The digests that have been computed, keyed by the JSON of their globs. */
  readonly digests: Map<string, Promise<string>>;
}

/** Reads which files of a commit are a builder's `inputs`, from the master's own copy of the repository. */
export class InputFiles {
  private latest: (Listing & { repository: Repository; revision: string }) | undefined;
  private expiry: NodeJS.Timeout | undefined;

  /** A digest of the files that the globs match. It changes with the name, the content or the mode of any of them. */
  digest(repository: Repository, revision: string, globs: readonly string[]): Promise<string> {
    const { entries, digests } = this.listing(repository, revision);
    const key = JSON.stringify(globs);
    const digest = digests.get(key) ?? entries.then((all) => digestOfEntries(matching(all, globs)));
    digests.set(key, digest);
    return digest;
  }

  /** The matching files that were added, changed or removed between two commits. */
  async changed(
    repository: Repository,
    [before, after]: readonly [string, string],
    globs: readonly string[],
  ): Promise<string[]> {
    const { entries } = this.listing(repository, after);
    const earlier = new Map<string, string>();
    for await (const some of matching(await entriesOf(repository, before), globs))
      for (const { path, version } of some) earlier.set(path, version);
    const paths: string[] = [];
    for await (const some of matching(await entries, globs)) {
      for (const { path, version } of some) {
        if (earlier.get(path) !== version) paths.push(path);
        earlier.delete(path);
      }
    }
    return [...paths, ...earlier.keys()];
  }

  close(): void {
    clearTimeout(this.expiry);
  }

  private listing(repository: Repository, revision: string): Listing {
    if (this.latest?.repository !== repository || this.latest.revision !== revision) {
      this.latest = { repository, revision, entries: entriesOf(repository, revision), digests: new Map() };
      clearTimeout(this.expiry);
      this.expiry = setTimeout(() => (this.latest = undefined), KEPT_MS).unref();
    }
    return this.latest;
  }
}

function entriesOf(repository: Repository, revision: string): Promise<TreeEntry[]> {
  return repository.entriesOf?.(revision) ?? Promise.reject(new Error('its system cannot list a commit'));
}

async function* matching(
  entries: readonly TreeEntry[],
  globs: readonly string[],
): AsyncGenerator<TreeEntry[]> {
  const isInput = matcher(globs);
  for await (const some of sliced(inBatches(entries)))
    yield some.filter(({ path, affectsOthers }) => affectsOthers || isInput(path));
}

function* inBatches<Item>(items: readonly Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += BATCH) yield items.slice(start, start + BATCH);
}

async function digestOfEntries(batches: AsyncIterable<TreeEntry[]>): Promise<string> {
  const hash = createHash('sha256');
  for await (const some of batches)
    hash.update(some.map(({ path, version }) => `${version} ${path}\0`).join(''));
  return hash.digest('hex');
}
