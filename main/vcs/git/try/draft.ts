import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../../../errors/user-error.ts';
import { type Draft, MAX_PATCH_BYTES } from '../../../model/source/patch.ts';
import type { DraftFile } from '../../../model/views/starting/try.ts';
import { type Git, readablePath } from '../run-git.ts';

const MAX_FILES = 20_000;
const MAX_SHOWN_LINES = 5000;
const MAX_SHOWN_BYTES = 4 * 1024 * 1024;

const STATUS: Record<string, DraftFile['status']> = { A: 'added', D: 'deleted' };

export async function withScratch<Value>(use: (folder: string) => Promise<Value>): Promise<Value> {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-try-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The difference between a temporary index and a base commit. */
export class GitDraft implements Draft {
  constructor(
    private readonly git: Git,
    private readonly base: string,
    private readonly untracked: ReadonlySet<string> = new Set(),
  ) {}

  async files(): Promise<DraftFile[]> {
    const [listing, diffs] = await Promise.all([
      this.git.run(this.diff('--raw', '--numstat', '-z')),
      this.diffsByFile(),
    ]);
    // The raw form comes first, with two fields for each file. The counts follow, with one.
    const fields = listing.split('\0').slice(0, -1);
    const counts = fields.slice((2 * fields.length) / 3);
    if (counts.length > MAX_FILES) {
      throw new UserError(
        'invalid',
        `${counts.length} files differ, and the limit is ${MAX_FILES}. Is a list of ignored files missing?`,
      );
    }
    return counts.map((line, index) => {
      const [, added = '-', removed = '-', path = ''] = /^(\S+)\t(\S+)\t(.*)$/s.exec(line) ?? [];
      const status = this.untracked.has(path)
        ? 'untracked'
        : (STATUS[fields[2 * index]?.at(-1) ?? ''] ?? 'modified');
      if (added === '-') return { path, status, added: null, removed: null, diff: null };
      const isShown = Number(added) + Number(removed) <= MAX_SHOWN_LINES;
      return {
        path,
        status,
        added: Number(added),
        removed: Number(removed),
        diff: isShown ? (diffs[index] ?? null) : null,
      };
    });
  }

  async patch(excluded: readonly string[]): Promise<Buffer> {
    await this.restore(excluded);
    const { bytes, isCut } = await this.read(this.diff('--patch', '--binary'), MAX_PATCH_BYTES);
    if (isCut)
      throw new UserError('invalid', 'The patch is larger than the limit of 32 MiB. Leave large files out.');
    return bytes;
  }

  /** Puts files back as the base has them. */
  private async restore(paths: readonly string[]): Promise<void> {
    if (paths.length === 0) return;
    const excluded = new Set(paths);
    const raw = await this.git.rawText(this.diff('--raw', '-z'));
    const entries = [...raw.matchAll(/:(\d+) \d+ (\w+) \w+ \w+\0([^\0]+)\0/g)]
      .filter(([, , , path = '']) => excluded.has(readablePath(path)))
      .map(([, mode, object, path]) => `${mode ?? ''} ${object ?? ''}\t${path ?? ''}\0`);
    await this.git.run(['update-index', '-z', '--index-info'], Buffer.from(entries.join(''), 'latin1'));
  }

  private async diffsByFile(): Promise<string[]> {
    const { bytes, isCut } = await this.read(this.diff('--patch'), MAX_SHOWN_BYTES);
    const parts = bytes
      .toString()
      .split(/(?<=^|\n)(?=diff --git )/)
      .slice(0, isCut ? -1 : undefined);
    // A file that became a link has two parts, with the same first line.
    const byFile = Map.groupBy(parts, (part) => part.slice(0, part.indexOf('\n')));
    return [...byFile.values()].map((same) =>
      same.map((part) => /(?<=\n)@@ .*/s.exec(part)?.[0] ?? '').join(''),
    );
  }

  private async read(args: string[], limit: number): Promise<{ bytes: Buffer; isCut: boolean }> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.git.stream(args, '') as AsyncIterable<Buffer>) {
      chunks.push(chunk);
      if ((size += chunk.length) > limit) break;
    }
    return { bytes: Buffer.concat(chunks), isCut: size > limit };
  }

  private diff(...options: string[]): string[] {
    return ['diff-index', '--cached', '--no-renames', ...options, this.base, '--'];
  }
}
