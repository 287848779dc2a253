import { BASE } from '../api/base.ts';
import { plural } from '../format/text.ts';
import { copy } from '../ui/clipboard.ts';
import { parseAnsi } from './ansi.ts';
import type { Lines } from './lines.ts';
import { type LogParams, rowReader } from './queries.ts';

const MAX_LINES = 20_000;
const LINES_PER_REQUEST = 1000;

/** The lines as they are displayed, without colours. */
async function readLines(params: LogParams, { first, last }: Lines): Promise<string> {
  if (last - first >= MAX_LINES)
    throw new Error(`At most ${plural(MAX_LINES, 'line')} can be copied. Mark fewer, or save the log.`);
  const lines: string[] = [];
  for (let from = first - 1; from < last; from += LINES_PER_REQUEST) {
    const count = Math.min(LINES_PER_REQUEST, last - from);
    const { items } = await rowReader(params)(from, count);
    for (const row of items)
      lines.push(
        parseAnsi(row.text)
          .map(({ text }) => text)
          .join(''),
      );
  }
  return lines.join('\n');
}

export function copyLines(params: LogParams, lines: Lines): void {
  void copy(plural(lines.last - lines.first + 1, 'line'), readLines(params, lines));
}

export function copyLink(path: string): void {
  void copy('the link', new URL(BASE + path, window.location.href).href);
}
