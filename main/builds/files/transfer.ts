import type { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import type { Transfer, Transferred } from '../../sdk/transfer.ts';
import { sizeInWords } from '../../text/sizes.ts';
import type { Journal } from '../step/journal.ts';
import type { StepReport } from '../step/step-report.ts';
import type { Destination, Origin } from './ends.ts';
import { type Move, listMoves, sizeOf } from './moves.ts';

const BATCH_FILES = 32;
const BATCH_BYTES = 1024 * 1024;
const MAX_LOGGED = 100;

/** Moves files in batches, each an effect of its own, so that a replay goes on from the first unfinished one. */
export async function runTransfer(
  { journal, report }: { journal: Journal; report: StepReport },
  transfer: Transfer,
  origin: Origin,
  destination: Destination,
): Promise<Transferred> {
  const moves = await journal.remember(['transfer', transfer], () => listMoves(transfer, origin));
  journal.atomically('manifest', (sequence) => journal.header(sequence, manifestOf(moves)));

  async function copy({ from, to, entry }: Move): Promise<void> {
    const permissions = { mode: transfer.mode, executable: entry.executable };
    if (entry.kind === 'folder') await destination.putFolder(to);
    if (entry.kind !== 'file') return;
    let source: Readable | undefined;
    await destination
      .putFile(to, () => (source = origin.read(from, entry)), permissions)
      .catch((error: unknown) => {
        // The destination would report the origin's error as its own.
        throw source?.errored instanceof UserError ? source.errored : error;
      });
  }

  let bytes = 0;
  for (const batch of batchesOf(moves)) {
    await journal.remember('batch', async () => {
      const copies = batch.map(copy);
      // A failed step must not leave the rest of its batch still writing.
      await Promise.allSettled(copies);
      await Promise.all(copies);
    });
    report.setProgress('bytes', (bytes += sizeOf(batch)));
  }
  const count = (kind: Move['entry']['kind']): number =>
    moves.filter(({ entry }) => entry.kind === kind).length;
  return { files: count('file'), bytes, leftOut: count('other') };
}

/** Small files are sent together, to share the round trips. A large one is sent alone. */
function* batchesOf(moves: readonly Move[]): Generator<Move[]> {
  let batch: Move[] = [];
  for (const move of moves) {
    if (batch.length === BATCH_FILES || sizeOf(batch) + move.entry.size > BATCH_BYTES) {
      if (batch.length > 0) yield batch;
      batch = [];
    }
    batch.push(move);
  }
  yield batch;
}

function manifestOf(moves: readonly Move[]): string {
  const isLeftOut = ({ entry }: Move): number => Number(entry.kind === 'other');
  const shown = moves.toSorted((a, b) => isLeftOut(b) - isLeftOut(a)).slice(0, MAX_LOGGED);
  const lines = shown.map(({ from, entry: { kind, size } }) => {
    const remarks = {
      file: sizeInWords(size),
      folder: 'empty folder',
      other: 'left out: not a regular file',
    };
    return `${from} (${remarks[kind]})`;
  });
  if (moves.length > MAX_LOGGED) lines.push(`and ${moves.length - MAX_LOGGED} more`);
  return lines.join('\n');
}
