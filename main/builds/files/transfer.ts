import type { Readable } from 'node:stream';
import { UserError } from '../../errors/user-error.ts';
import type { Transfer, Transferred } from '../../sdk/transfer.ts';
import { sizeInWords } from '../../text/sizes.ts';
import type { Journal } from '../step/journal.ts';
import type { StepReport } from '../step/step-report.ts';
import type { Destination, Origin } from './ends.ts';
import { leftOut, listMoves, type Move, reasonOf, sizeOf } from './moves.ts';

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

  /** Copies one entry. Returns null, or the reason why the file could not be read, as when it has vanished. */
  async function copy({ from, to, entry }: Move): Promise<string | null> {
    const permissions = { mode: transfer.mode, executable: entry.executable };
    if (entry.kind === 'folder') await destination.putFolder(to);
    if (entry.kind !== 'file') return null;
    let source: Readable | undefined;
    try {
      await destination.putFile(to, () => (source = origin.read(from, entry)), permissions);
      return null;
    } catch (error) {
      // The destination would report the origin's error as its own.
      const cause = source?.errored;
      if (!(cause instanceof UserError)) throw error;
      if (cause.kind !== 'failed') throw cause;
      return cause.message;
    }
  }

  let bytes = 0;
  const done: Move[] = [];
  const unread: Move[] = [];
  for (const batch of batchesOf(moves)) {
    // `reasons` is undefined when the batch is replayed from the journal of an earlier release.
    const reasons = await journal.remember('batch', async (): Promise<(string | null)[] | undefined> => {
      const copies = batch.map(copy);
      // A failed step must not leave the rest of its batch still writing.
      await Promise.allSettled(copies);
      return Promise.all(copies);
    });
    for (const [at, move] of batch.entries()) {
      const reason = reasons?.[at];
      if (reason) unread.push(leftOut(move, reason));
      else done.push(move);
    }
    report.setProgress('bytes', (bytes += sizeOf(batch)));
  }

  const count = (kind: Move['entry']['kind']): number =>
    done.filter(({ entry }) => entry.kind === kind).length;
  if (unread.length > 0)
    journal.atomically('unread', (sequence) => journal.header(sequence, manifestOf(unread)));
  // A file that cannot be read fails the step only if `src` names that very file, or if no file arrived at all.
  const files = count('file');
  const needed = unread.find(({ entry }) => entry.path === '' || files === 0);
  if (needed) throw new UserError('failed', reasonOf(needed));
  return { files, bytes: sizeOf(done), leftOut: count('other') + unread.length };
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
  const lines = shown.map((move) => {
    const { kind, size } = move.entry;
    const remarks = {
      file: sizeInWords(size),
      folder: 'empty folder',
      other: `left out: ${reasonOf(move)}`,
    };
    return `${/\p{Cc}/u.test(move.from) ? JSON.stringify(move.from) : move.from} (${remarks[kind]})`;
  });
  if (moves.length > MAX_LOGGED) lines.push(`and ${moves.length - MAX_LOGGED} more`);
  return lines.join('\n');
}
