/** One message, as JSON, and the bytes that travel with it. */
export interface Frame {
  message: unknown;
  payload: Buffer;
}

/** The limit on a frame's message, and on its payload. */
export const MAX_PART_BYTES = 1024 * 1024;

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** The lengths of the message and of the payload, 4 bytes each, big-endian. */
const PREFIX_BYTES = 8;

function checkLength(length: number): number {
  if (length > MAX_PART_BYTES)
    throw new RangeError(`a message of ${length} bytes is over the limit of ${MAX_PART_BYTES}`);
  return length;
}

export function encodeFrame(message: unknown, payload = NO_BYTES): Buffer {
  const json = Buffer.from(JSON.stringify(message));
  const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
  prefix.writeUInt32BE(checkLength(json.length), 0);
  prefix.writeUInt32BE(checkLength(payload.length), 4);
  return Buffer.concat([prefix, json, payload]);
}

export class FrameDecoder {
  #held: Buffer[] = [];
  #heldBytes = 0;
  #neededBytes = PREFIX_BYTES;

  /** Returns the frames that these bytes complete. Throws as soon as it sees one that is too long. */
  push(bytes: Buffer): Frame[] {
    this.#held.push(bytes);
    this.#heldBytes += bytes.length;
    if (this.#heldBytes < this.#neededBytes) return [];

    const frames: Frame[] = [];
    let rest = Buffer.concat(this.#held);
    while (rest.length >= (this.#neededBytes = frameLength(rest))) {
      const payloadAt = PREFIX_BYTES + rest.readUInt32BE(0);
      frames.push({
        message: JSON.parse(rest.toString('utf8', PREFIX_BYTES, payloadAt)),
        payload: rest.subarray(payloadAt, this.#neededBytes),
      });
      rest = rest.subarray(this.#neededBytes);
    }
    this.#held = [rest];
    this.#heldBytes = rest.length;
    return frames;
  }
}

/** The length of the frame that begins with `start`, or that of a prefix while the prefix is incomplete. */
function frameLength(start: Buffer): number {
  if (start.length < PREFIX_BYTES) return PREFIX_BYTES;
  return PREFIX_BYTES + checkLength(start.readUInt32BE(0)) + checkLength(start.readUInt32BE(4));
}
