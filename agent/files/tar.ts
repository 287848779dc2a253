import { ByteReader } from '../protocol/byte-reader.ts';

const BLOCK = 512;
const KINDS: Partial<Record<string, Member['kind']>> = { '0': 'file', '2': 'link', '5': 'folder' };

/** Names are bytes, held in latin1 strings, since they need not be UTF-8. */
export interface Member {
  kind: 'file' | 'link' | 'folder';
  /** The member's path in the archive, with no slash at its end. */
  path: string;
  target: string;
  executable: boolean;
  /** Must be read before the next member, or not at all. */
  content: AsyncIterable<Buffer>;
}

/** Reads what `git archive` writes: ustar with pax headers. Several archives may follow each other. */
export async function* readTar(source: AsyncIterable<Buffer>): AsyncGenerator<Member> {
  const reader = new ByteReader(source, 'the archive is cut short');
  let extended = new Map<string, string>();
  while (await reader.hasMore()) {
    const header = await reader.text(BLOCK);
    const field = (start: number, length: number): string =>
      header.slice(start, start + length).split('\0')[0] ?? '';
    if (/^\0+$/.test(header)) continue;

    const type = field(156, 1);
    const size = Number(extended.get('size') ?? Number.parseInt(field(124, 12), 8));
    if (field(257, 6) !== 'ustar' || !(size >= 0)) throw new Error('the archive is damaged');
    const end = reader.position + Math.ceil(size / BLOCK) * BLOCK;
    const kind = KINDS[type];
    if (kind) {
      const path = extended.get('path') ?? [field(345, 155), field(0, 100)].filter(Boolean).join('/');
      yield {
        kind,
        path: path.replace(/\/$/, ''),
        target: extended.get('linkpath') ?? field(157, 100),
        executable: (Number.parseInt(field(100, 8), 8) & 0o100) !== 0,
        content: reader.take(size),
      };
    }
    extended = type === 'x' ? parseRecords(await reader.text(size)) : new Map<string, string>();
    await reader.skipTo(end);
  }
}

/** Reads pax records. Each is `LENGTH KEY=VALUE\n`, where LENGTH counts the whole record. */
function parseRecords(text: string): Map<string, string> {
  const records = new Map<string, string>();
  for (let rest = text; rest !== '';) {
    const length = Number.parseInt(rest, 10);
    const [, key, value = ''] = /^\d+ ([^=]+)=(.*)\n$/s.exec(rest.slice(0, length)) ?? [];
    if (key === undefined) throw new Error('the archive is damaged');
    records.set(key, value);
    rest = rest.slice(length);
  }
  return records;
}
