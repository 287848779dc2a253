import { setImmediate as nextTurn } from 'node:timers/promises';
import { z } from 'zod';
import { type FileHeading, MAX_COLLECTED_FILES } from '../../../agent/protocol/collected-files.ts';
import { UserError } from '../../errors/user-error.ts';
import type { CollectedFile } from '../../sdk/step.ts';
import type { Block, Logs } from '../../store/logs/logs.ts';

const heading: z.ZodType<FileHeading> = z.object({
  path: z.string().max(4096),
  state: z.enum(['fresh', 'stale', 'too large']),
});

/** A range of the chunks of one block. */
interface Extent {
  readonly block: number;
  readonly from: number;
  to: number;
}

/** Finds one command's files in the blocks that carry them. Their content stays in the store. */
export class CollectedFiles {
  readonly files: CollectedFile[] = [];
  private extents: Extent[] = [];
  /** The last block is kept, since hundreds of small files may share it. */
  private lastRead: Block | undefined;

  constructor(private readonly logs: Logs) {}

  add({ id, chunks }: Block): void {
    for (const [index, { stream, bytes }] of chunks.entries()) {
      const last = this.extents.at(-1);
      if (stream === 'header') this.begin(heading.parse(JSON.parse(bytes.toString())));
      else if (last?.block === id) last.to = index + 1;
      else this.extents.push({ block: id, from: index, to: index + 1 });
    }
  }

  private begin({ path, state }: FileHeading): void {
    if (this.files.length > MAX_COLLECTED_FILES)
      throw new UserError('invalid', 'The worker sent more files than a command may collect.');
    const extents: Extent[] = (this.extents = []);
    this.files.push({ path, state, read: () => this.read(extents) });
  }

  private async *read(extents: readonly Extent[]): AsyncGenerator<Buffer> {
    for (const { block, from, to } of extents) {
      await nextTurn();
      if (this.lastRead?.id !== block) this.lastRead = this.logs.blockWithId(block);
      yield* this.lastRead.chunks.slice(from, to).map(({ bytes }) => bytes);
    }
  }
}
