import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { Turns } from '../../concurrency/turns.ts';
import type { WithDraft } from '../../model/source/patch.ts';
import type { Revision } from '../../sdk/repository.ts';
import { isIntact, mayComeFromDamage } from '../git/damage.ts';
import { withScratch } from '../git/try/draft.ts';
import { commitPatch, draftOf } from '../git/try/patches.ts';
import { Git, NO_HOOKS } from '../git/run-git.ts';
import type { Adapter } from './adapter.ts';
import { type LocalContext, LocalFolder } from './local-folder.ts';
import { commitStaged, filesAt, openTreeStore, stage } from './tree-store.ts';

export interface PatchedFile {
  readonly path: string;
  readonly kind: 'deleted' | 'file' | 'executable' | 'link';
  readonly blob: string;
}

const KINDS: Record<string, PatchedFile['kind']> = {
  '000000': 'deleted',
  100755: 'executable',
  120000: 'link',
};

/** Applies the patches of tries on the master, so that a bad one is refused at once and workers need no tool for it. */
export class TryStore {
  private readonly git: Git;
  private readonly turns = new Turns();

  constructor(
    private readonly folder: string,
    private readonly adapter: Adapter,
    private readonly local: LocalContext,
  ) {
    this.git = new Git(folder, local.signal, { GIT_DIR: folder });
  }

  draft(base: Revision, patch: Buffer, level: number): WithDraft {
    return (use) =>
      this.withRepair(async () =>
        draftOf(this.git, await this.snapshot(base), patch, level, base.revision)(use),
      );
  }

  /** Stores a try and gives its id, which is the same for the same base and patch. */
  async add(base: Revision, patch: Buffer): Promise<string> {
    const id = digest(base, patch).slice(0, 10);
    await this.withRepair(async () => {
      if (!(await this.has(id))) {
        const commit = await commitPatch(this.git, await this.snapshot(base), patch, base.revision);
        await this.turns.take(() => this.git.run([...NO_HOOKS, 'update-ref', `refs/tries/${id}`, commit]));
      }
      // Reads each file that a checkout will send, so that damage shows while the patch is at hand.
      await this.git.run(['diff-tree', '-r', '--shortstat', `refs/tries/${id}`]);
    });
    return id;
  }

  async has(id: string): Promise<boolean> {
    return (await this.find(`refs/tries/${id}`)) !== undefined;
  }

  /** The files in which a try differs from its base. */
  async filesOf(id: string): Promise<PatchedFile[]> {
    const raw = await this.git.run([
      'diff-tree',
      '-r',
      '-z',
      '--no-renames',
      '--no-commit-id',
      `refs/tries/${id}`,
    ]);
    return [...raw.matchAll(/:\d+ (\d+) \w+ (\w+) \w+\0([^\0]+)\0/g)].map(
      ([, mode = '', blob = '', path = '']) => ({
        path,
        kind: KINDS[mode] ?? 'file',
        blob,
      }),
    );
  }

  contentOf({ blob }: PatchedFile): Readable {
    return this.git.stream(['cat-file', 'blob', blob], '');
  }

  /** A damaged store is emptied. Each build of a try adds its patch again. */
  private async withRepair<Value>(work: () => Promise<Value>): Promise<Value> {
    try {
      return await work();
    } catch (error) {
      if (!mayComeFromDamage(error)) throw error;
      await this.turns.take(async () => {
        if (await isIntact(this.git)) throw error;
        this.local.signal?.throwIfAborted();
        await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
      });
      return work();
    }
  }

  /** A commit with the files of a revision, which is checked out only the first time. */
  private snapshot(base: Revision): Promise<string> {
    const ref = `refs/bases/${digest(base)}`;
    return this.turns.take(async () => {
      const git = await openTreeStore(this.folder, this.local.signal);
      const commit =
        (await this.find(ref)) ?? (await withScratch((scratch) => this.take(base, git, scratch)));
      await git.run([...NO_HOOKS, 'update-ref', ref, commit]);
      return commit;
    });
  }

  private async take(base: Revision, store: Git, scratch: string): Promise<string> {
    const { adapter } = this;
    const dir = new LocalFolder(join(scratch, 'tree'), this.local);
    await (adapter.export ? adapter.export(dir, base) : adapter.create(dir, base));
    const git = store.with({ GIT_INDEX_FILE: join(scratch, 'index') });
    await stage(git, dir.folder, await filesAt(dir.folder, '', adapter.metadata));
    return commitStaged(git);
  }

  private async find(ref: string): Promise<string | undefined> {
    return (await this.git.run(['rev-parse', '--verify', `${ref}^{commit}`]).catch(() => undefined))?.trim();
  }
}

function digest({ branch, revision }: Revision, patch: Buffer | string = ''): string {
  return createHash('sha256')
    .update(JSON.stringify([branch, revision]))
    .update(patch)
    .digest('hex');
}
