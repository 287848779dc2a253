import type { DiffView } from '../model/views/results/problem.ts';

const MAX_SHOWN_BYTES = 256 * 1024;
const BINARY = '\nGIT binary patch\n';
const NEXT_FILE = '\ndiff --git ';

/** The beginning of a patch, in whole lines, and without the content of its binary files. */
export function excerptOf(patch: Buffer): DiffView {
  const parts: Buffer[] = [];
  let size = 0;
  for (let at = 0; at >= 0 && size <= MAX_SHOWN_BYTES;) {
    const binary = patch.indexOf(BINARY, at);
    const text = patch.subarray(at, binary < 0 ? undefined : binary);
    parts.push(text, Buffer.from(binary < 0 ? '' : '\nA binary file'));
    size += text.length;
    at = binary < 0 ? -1 : patch.indexOf(NEXT_FILE, binary);
  }
  if (size <= MAX_SHOWN_BYTES) return { diff: Buffer.concat(parts).toString(), truncated: false };
  const shown = Buffer.concat(parts, MAX_SHOWN_BYTES);
  return { diff: shown.toString('utf8', 0, shown.lastIndexOf('\n') + 1), truncated: true };
}
