import { decodeText } from '../decode-text.ts';
import { readEvents } from './events.ts';
import { readJson } from './json.ts';
import { type AddTest, UnreadableReport } from './report.ts';
import { readXml } from './xml.ts';

/** A report that was printed to stdout may begin with other output, such as npm's. */
const HEAD_LENGTH = 64 * 1024;
const START = /^[ \t\ufeff]*(?:(<[?!a-z])|(\{"(?:Time|Action|ImportPath|protocolVersion)":)|\{\s*")/im;

/**
 * Reads a report of any known format, and adds its tests. If that may not be all of them, gives the reason, in words
 * that follow the file's name.
 */
export async function readReport(bytes: AsyncIterable<Buffer>, add: AddTest): Promise<string | undefined> {
  const pieces = decodeText(bytes);
  let head = '';
  let start: RegExpExecArray | null = null;
  while (!start && head.length < HEAD_LENGTH) {
    const next = await pieces.next();
    if (next.done) break;
    head += next.value;
    start = head.length >= 256 ? START.exec(head) : null;
  }
  if (head === '') return 'is empty';
  start ??= START.exec(head);
  const read = !start || start[1] ? readXml : start[2] ? readEvents : readJson;

  async function* text(): AsyncGenerator<string> {
    yield read === readJson ? head.slice(start?.index).trimStart() : head;
    yield* pieces;
  }
  try {
    await read(text(), add);
    return undefined;
  } catch (error) {
    if (error instanceof UnreadableReport) return error.message;
    throw error;
  }
}
