const FIELD = 'payload=';

/** Decodes a form whose one field is `payload`, a piece at a time. */
export class FormPayload {
  private toSkip = FIELD.length;
  /** The start of a percent escape that was cut off at the end of the previous piece. */
  private held = '';

  decode(piece: Uint8Array): Buffer {
    const text = this.held + Buffer.from(piece.subarray(this.toSkip)).toString('latin1');
    this.toSkip = Math.max(0, this.toSkip - piece.length);
    this.held = /%.?$/.exec(text.slice(-2))?.[0] ?? '';
    const decoded = text
      .slice(0, text.length - this.held.length)
      .replaceAll('+', ' ')
      .replace(/%([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
    return Buffer.from(decoded, 'latin1');
  }
}
