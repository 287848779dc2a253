import { clip } from '../../text/clip.ts';
import type { Digest, Section } from '../digest.ts';

/** How one service marks text up. */
export interface Dialect {
  /** Makes text stay text, outside a code block and inside one. */
  escape(text: string): string;
  escapeCode(text: string): string;
  bold(escaped: string): string;
}

const MAX_ITEMS = 5;
const MAX_LOG_LINES = 10;
const MAX_LINE = 160;
const FENCE = '```';
const ZERO_WIDTH_SPACE = '\u200B';

/** Breaks up `@channel`, `<!here>`, `<@U123>` and `<url|text>` invisibly, and what would end a code block. */
export function defuse(text: string): string {
  return text.replace(/[@<]|`(?=`)/g, `$&${ZERO_WIDTH_SPACE}`);
}

/** A digest without its headline, in at most `limit` characters. Whole lines are dropped, so no escape is cut. */
export function chatText({ summary, facts, sections }: Digest, dialect: Dialect, limit: number): string {
  const plain = (text: string): string => dialect.escape(clip(text, MAX_LINE));
  const opening = [summary, facts.map(([label, value]) => `${label}: ${value}`).join(' · ')];
  const blocks = opening.filter(Boolean).map(plain);
  for (const section of sections) {
    const room = limit - blocks.join('\n').length - 1;
    for (let count = section.kind === 'log' ? MAX_LOG_LINES : MAX_ITEMS; count > 0; count--) {
      const block = [dialect.bold(plain(section.title)), ...linesOf(section, count, dialect)].join('\n');
      if (block.length > room) continue;
      blocks.push(block);
      break;
    }
  }
  return blocks.join('\n');
}

function linesOf(section: Section, count: number, dialect: Dialect): string[] {
  if (section.kind === 'log')
    return [
      FENCE,
      ...section.lines.slice(-count).map((line) => dialect.escapeCode(clip(line, MAX_LINE))),
      FENCE,
    ];
  const items = section.items.slice(0, count);
  const more = section.total - items.length;
  return [
    ...items.map(
      ({ text, detail }) => `• ${dialect.escape(clip(detail ? `${text} — ${detail}` : text, MAX_LINE))}`,
    ),
    ...(more > 0 ? [`and ${more} more`] : []),
  ];
}
