import type { Readable } from 'node:stream';
import type { CopyOptions } from '../../agent/protocol/requests.ts';
import type { Permissions, TreeEntry, TreeQuery } from '../../agent/protocol/file-tree.ts';
import { saysDiskIsFull } from '../../agent/protocol/full-disk.ts';
import type { Params } from '../../agent/protocol/requests.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import { WorkerDiskFull } from '../errors/worker-disk-full.ts';
import type { WorkerDisk } from '../sdk/worker.ts';
import type { AgentClient } from './client/agent-client.ts';
import { sendFile } from './client/send-file.ts';

const PIECE_BYTES = 128 * 1024;

/** This many pieces fill a fast link, and are few enough that a command's output does not wait long behind them. */
const PIECES_IN_FLIGHT = 8;

/** A worker's files, through whichever connection is up. */
export abstract class RemoteFiles implements WorkerDisk {
  /** Hears of each command and file that failed because the worker's disk was full, before the build does. */
  onDiskFull: (folder?: string) => void = () => undefined;

  /** Repeats `attempt` on each new connection, until one lasts long enough. */
  protected abstract persist<Value>(
    signal: AbortSignal,
    attempt: (session: { client: AgentClient }) => Promise<Value>,
  ): Promise<Value>;

  async remove(path: string, signal: AbortSignal): Promise<void> {
    await this.#do(`remove ${path}`, signal, (client) => client.request('remove', { path }));
  }

  async copy(from: string, to: string, signal: AbortSignal, options?: CopyOptions): Promise<void> {
    await this.#do(`copy ${from} to ${to}`, signal, (client) =>
      client.request('copy', { ...options, from, to }),
    );
  }

  async unpack(archive: string, to: string, list: string, signal: AbortSignal): Promise<void> {
    await this.#do(`unpack into ${to}`, signal, (client) => client.request('unpack', { archive, to, list }));
  }

  async makeFolder(path: string, signal: AbortSignal): Promise<void> {
    await this.#do(`create ${path}`, signal, (client) => client.request('makeFolder', { path }));
  }

  write(path: string, open: () => Readable, signal: AbortSignal, permissions?: Permissions): Promise<void> {
    return this.#do(`write ${path}`, signal, (client) =>
      sendFile(client, { path, ...permissions }, open, signal),
    );
  }

  async diskUsageKiB(path: string, signal: AbortSignal): Promise<number> {
    const answer = await this.#do(`measure ${path}`, signal, (client) => client.request('measure', { path }));
    return answer.result.kib;
  }

  async *list(query: TreeQuery, signal: AbortSignal): AsyncGenerator<TreeEntry> {
    for (let after: string | undefined; ;) {
      const { result } = await this.#do(`list ${query.root}`, signal, (client) =>
        client.request('listFiles', { query, after }),
      );
      yield* result.entries;
      after = result.entries.at(-1)?.path;
      if (!result.hasMore || after === undefined) return;
    }
  }

  async *read(path: string, { size, inode }: TreeEntry, signal: AbortSignal): AsyncGenerator<Buffer> {
    const inFlight: Promise<Buffer>[] = [];
    for (let offset = 0; offset < size; offset += PIECE_BYTES) {
      const piece = this.#readPiece(
        { path, inode, offset, length: Math.min(PIECE_BYTES, size - offset) },
        signal,
      );
      // It is awaited below, and until then its rejection must not count as unhandled.
      piece.catch(() => undefined);
      inFlight.push(piece);
      if (inFlight.length === PIECES_IN_FLIGHT) yield* await Promise.all(inFlight.splice(0, 1));
    }
    yield* await Promise.all(inFlight);
  }

  #readPiece(piece: Params<'readFile'>, signal: AbortSignal): Promise<Buffer> {
    return this.#do(`read ${piece.path}`, signal, async (client) => {
      const { payload } = await client.request('readFile', piece);
      if (payload.length !== piece.length) throw new Error('its size changed meanwhile');
      return payload;
    });
  }

  async #do<Value>(
    what: string,
    signal: AbortSignal,
    work: (client: AgentClient) => Promise<Value>,
  ): Promise<Value> {
    try {
      return await this.persist(signal, ({ client }) => work(client));
    } catch (error) {
      signal.throwIfAborted();
      if (saysDiskIsFull(messageOf(error))) {
        this.onDiskFull();
        throw new WorkerDiskFull(`Cannot ${what}, because the disk of the worker is full.`);
      }
      throw new UserError('failed', `Cannot ${what} on the worker: ${messageOf(error)}`);
    }
  }
}
