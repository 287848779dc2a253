import { constants, gunzipSync, gzipSync } from 'node:zlib';

/** The position in this list is the stream's number in a block, which is a stored format. */
const streams = ['stdout', 'stderr', 'header'] as const;

export type Stream = (typeof streams)[number];

export interface Chunk {
  stream: Stream;
  time: number;
  bytes: Buffer;
}

/** What a block may hold before compression. A reader refuses more. */
const MAX_BLOCK_BYTES = 1024 * 1024;

/** Each chunk starts with its stream (1 byte), its time (6) and its length (4), big-endian. */
export const CHUNK_HEADER_BYTES = 11;

/** On a compiler's output, the next level takes half as long again to save 6%. */
const GZIP_LEVEL = 2;

/** A block before compression. */
export function joinChunks(chunks: readonly Chunk[]): Buffer {
  return Buffer.concat(
    chunks.flatMap(({ stream, time, bytes }) => {
      const header = Buffer.allocUnsafe(CHUNK_HEADER_BYTES);
      header.writeUInt8(streams.indexOf(stream), 0);
      header.writeUIntBE(time, 1, 6);
      header.writeUInt32BE(bytes.length, 7);
      return [header, bytes];
    }),
  );
}

/** What the header of a chunk says, for a reader of chunks that a master has checked and joined. */
export function readChunkHeader(header: Buffer): { stream: Stream; length: number } {
  return { stream: streams[header.readUInt8(0)] ?? 'header', length: header.readUInt32BE(7) };
}

export function packBlock(chunks: readonly Chunk[]): Buffer {
  const data = joinChunks(chunks);
  // Most blocks are a few lines, for which setting up zlib's full tables would be most of the work.
  const windowBits = Math.min(Math.max(Math.ceil(Math.log2(data.length)), 9), 15);
  const sizes = { windowBits, memLevel: windowBits - 7, chunkSize: chunkSizeFor(data.length >> 1) };
  return gzipSync(data, { level: GZIP_LEVEL, ...sizes });
}

export function unpackBlock(block: Buffer): Chunk[] {
  // The last four bytes claim its size. With room for that, zlib need not join pieces.
  const chunkSize = chunkSizeFor(block.length < 4 ? 0 : block.readUInt32LE(block.length - 4));
  const data = takenFromZlib(gunzipSync(block, { maxOutputLength: MAX_BLOCK_BYTES, chunkSize }));
  const chunks: Chunk[] = [];
  for (let at = 0; at < data.length;) {
    const start = at + CHUNK_HEADER_BYTES;
    const stream = streams[data.readUInt8(at)];
    const end = start <= data.length ? start + data.readUInt32BE(at + 7) : Infinity;
    if (!stream || end > data.length) throw new Error('A block of output is damaged.');
    chunks.push({ stream, time: data.readUIntBE(at + 1, 6), bytes: data.subarray(start, end) });
    at = end;
  }
  return chunks;
}

/**
 * zlib's stream keeps its output alive until a full collection, so a long log would cause many. This moves
 * the memory, with no copy, to an object that dies young.
 */
function takenFromZlib(output: Buffer): Buffer {
  // A small buffer may share its memory with others.
  if (output.length < Buffer.poolSize) return output;
  const { buffer, byteOffset, length } = output as Buffer<ArrayBuffer>;
  return Buffer.from(structuredClone(buffer, { transfer: [buffer] }), byteOffset, length);
}

function chunkSizeFor(bytes: number): number {
  return Math.min(bytes, MAX_BLOCK_BYTES) + constants.Z_MIN_CHUNK;
}
