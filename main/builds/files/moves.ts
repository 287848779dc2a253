import { posix } from 'node:path';
import type { TreeEntry } from '../../../agent/protocol/file-tree.ts';
import { globTester } from '../../../agent/protocol/glob-expression.ts';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Transfer } from '../../sdk/transfer.ts';
import { isPlainPath } from '../../text/plain-path.ts';
import { sizeInWords } from '../../text/sizes.ts';
import type { Origin, Target } from './ends.ts';
import { queryFor, targetOf } from './selection.ts';

const MAX_ENTRIES = 50_000;

export interface Move {
  readonly from: string;
  readonly to: Target;
  readonly entry: TreeEntry;
}

/** Finds all that a transfer will move, and refuses it before a byte has moved if any of that is amiss. */
export async function listMoves(transfer: Transfer, origin: Origin): Promise<Move[]> {
  const moves = new Map<string, Move>();
  let listed = 0;
  for (const pattern of transfer.src) {
    let hasMatched = false;
    for await (const move of movesFor(transfer, origin, pattern)) {
      if (++listed > MAX_ENTRIES) refuse(`More than ${MAX_ENTRIES} files match. Pack them into an archive.`);
      const { from } = moves.get(move.to.name) ?? move;
      if (from !== move.from) refuse(`${from} and ${move.from} would get one name. Use a step for each.`);
      moves.set(move.to.name, move);
      hasMatched ||= move.entry.kind !== 'other';
    }
    if (!hasMatched) refuse(`Nothing matches ${JSON.stringify(pattern)} ${origin.where}.`);
  }

  const all = [...moves.values()];
  const { maxSize = Infinity } = transfer;
  const size = sizeOf(all);
  if (size > maxSize)
    refuse(`The size is ${sizeInWords(size)}, over the limit of ${sizeInWords(maxSize)}. Raise "maxSize".`);
  return all;
}

export function sizeOf(moves: readonly Move[]): number {
  return moves.reduce((sum, { entry }) => sum + entry.size, 0);
}

async function* movesFor(transfer: Transfer, origin: Origin, pattern: string): AsyncGenerator<Move> {
  const query = { ...queryFor(pattern), glob: pattern };
  const isWanted = globTester(query.wanted, pattern);
  const slice = new TimeSlice();
  for await (const entry of origin.list(query)) {
    if (slice.isOver) await slice.next();
    const { path } = entry;
    if (path !== '' && !isPlainPath(path))
      refuse(`The name ${JSON.stringify(path)} ${origin.where} is not safe on every system. Rename it.`);
    if (!isWanted(path)) refuse(`${JSON.stringify(path)} was offered, but does not match ${pattern}.`);
    yield { from: posix.join(query.root, path), to: targetOf(transfer, query, path), entry };
  }
}

function refuse(message: string): never {
  throw new UserError('failed', message);
}
