import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { CST } from 'yaml';

/** zlib's result keeps its whole output chunk alive, which by default is far larger than a packed entry. */
const DEFLATE = { level: 1, chunkSize: 256 };

/**
 * Keeps finished parts of a syntax tree compressed until they are read. The library holds the tokens of a whole
 * document before it composes any node, and they take up to a hundred times the memory of their text.
 */
export class TokenPacker {
  /** The composer reads one collection many times in a row. */
  private unpacked: { token: CST.Token; items: unknown } | undefined;

  /** The parser must have finished the token, since a later change to its items would be lost. */
  pack(token: CST.Token | undefined): void {
    if (!CST.isCollection(token)) return;
    const bytes = deflateRawSync(JSON.stringify(token.items), DEFLATE);
    Object.defineProperty(token, 'items', { get: () => this.unpack(token, bytes) });
  }

  private unpack(token: CST.Token, bytes: Buffer): unknown {
    if (this.unpacked?.token !== token)
      this.unpacked = { token, items: JSON.parse(inflateRawSync(bytes).toString()) };
    return this.unpacked.items;
  }
}
