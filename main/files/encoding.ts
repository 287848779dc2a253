import { isUtf8 } from 'node:buffer';

export interface DecodedFile {
  readonly text: string;
  /** False if it is in some other encoding. `text` then has U+FFFD for what could not be read. */
  readonly isUnicode: boolean;
  /** Turns text back into bytes, the way the file was saved. */
  encode(text: string): Buffer;
}

const BYTE_ORDER_MARK = '\uFEFF';

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
export function decode(bytes: Buffer): DecodedFile {
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  const isWide = isBigEndian || (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const encoding = isWide && bytes.length % 2 === 0 ? 'utf16le' : 'utf8';
  const inOrder = (data: Buffer): Buffer =>
    encoding === 'utf16le' && isBigEndian ? Buffer.from(data).swap16() : data;

  const whole = inOrder(bytes).toString(encoding);
  const mark = whole.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  const lineEnd = /\r\n?/.exec(whole)?.[0] ?? '\n';
  return {
    text: whole.slice(mark.length).replace(/\r\n?/g, '\n'),
    isUnicode: encoding === 'utf16le' || isUtf8(bytes),
    encode: (text) => inOrder(Buffer.from(mark + text.replaceAll('\n', lineEnd), encoding)),
  };
}
