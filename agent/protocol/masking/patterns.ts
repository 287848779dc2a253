import type { Pattern } from './masker.ts';

/** Matches this text, which is not empty. */
export function literal(text: string): Pattern {
  const needle = Buffer.from(text);
  const first = needle.readUInt8(0);
  return {
    lookBehind: 0,
    needs: text,
    matches(bytes) {
      const found: [number, number][] = [];
      for (let at = bytes.indexOf(needle); at >= 0; at = bytes.indexOf(needle, at + 1))
        found.push([at, at + needle.length]);
      return found;
    },
    undecidedFrom(bytes) {
      const earliest = Math.max(0, bytes.length - needle.length + 1);
      for (let at = bytes.indexOf(first, earliest); at >= 0; at = bytes.indexOf(first, at + 1))
        if (needle.compare(bytes, at, bytes.length, 0, bytes.length - at) === 0) return at;
      return bytes.length;
    },
  };
}

const MAX_USER_BYTES = 256;
const MAX_PASSWORD_BYTES = 4096;

/** What ends the host part of a URL, or the URL itself in a line of text. */
const DELIMITERS = String.raw`\x00-\x20/?#"<>\\`;
const BEFORE_PASSWORD = `(://[^:${DELIMITERS}]{0,${MAX_USER_BYTES}}:)`;
// Up to the last `@`, since passwords often hold one that nobody escaped. An image's digest is no host.
const WHOLE = new RegExp(`${BEFORE_PASSWORD}([^${DELIMITERS}]{1,${MAX_PASSWORD_BYTES}})@(?!sha256:)`, 'g');
const BEGUN = new RegExp(`${BEFORE_PASSWORD}[^${DELIMITERS}]{0,${MAX_PASSWORD_BYTES + '@sha256'.length}}$`);

/** Matches the password in `scheme://user:password@host`. */
export const urlPassword: Pattern = {
  lookBehind: MAX_USER_BYTES + '://:'.length,
  needs: '://',
  matches: (bytes) =>
    [...searchable(bytes).matchAll(WHOLE)].map(({ index, 1: before = '', 2: password = '' }) => [
      index + before.length,
      index + before.length + password.length,
    ]),
  undecidedFrom(bytes) {
    const begun = BEGUN.exec(searchable(bytes));
    return begun?.[1] ? begun.index + begun[1].length : bytes.length;
  },
};

/** One character for each byte. Output without a URL is not decoded at all. */
function searchable(bytes: Buffer): string {
  return bytes.includes('://') ? bytes.toString('latin1') : '';
}
