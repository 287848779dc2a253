import type { YAMLMap, YAMLSeq } from 'yaml';
import type { Item, Layout } from './layout.ts';
import { printBlock } from './print.ts';
import {
  endOfContent,
  matchAt,
  spanOf,
  type Splice,
  spliced,
  startOfLine,
  startOfNextLine,
} from './splice.ts';

/** The whole lines of one item. */
interface Chunk {
  /** Where the comments directly above the item begin. They move with it. */
  readonly top: number;
  readonly start: number;
  readonly end: number;
}

const COMMENTS_AND_BLANK_LINES = /(?:[ \t]*(?:#[^\n]*)?\n)* */y;

/** A collection that has a line, or several, for each item. */
export class BlockLayout implements Layout {
  private readonly column: number;
  /** What shares the first item's line, such as the dash of a list that holds this mapping. */
  private readonly lead: string;
  private readonly chunks: Chunk[] = [];

  constructor(
    private readonly text: string,
    node: YAMLMap | YAMLSeq,
    private readonly allowsLiterals: boolean,
  ) {
    const first = spanOf(node).from;
    this.lead = text.slice(startOfLine(text, first), first).replace(/(?:[&!]\S* +)+$/, '');
    this.column = this.lead.length;
    const deeperComments = new RegExp(`(?: {${this.column + 1},}#[^\\n]*\\n)*`, 'y');
    for (const item of node.items) {
      const previous = this.chunks.at(-1)?.end;
      const inLine = previous ? previous + matchAt(COMMENTS_AND_BLANK_LINES, text, previous).length : first;
      const start = startOfLine(text, inLine);
      const below = startOfNextLine(text, Math.max(start, endOfContent(text, item)));
      const end = below + matchAt(deeperComments, text, below).length;
      this.chunks.push({
        top: previous || !this.lead.trim() ? this.topOf(start, previous) : start,
        start,
        end,
      });
    }
  }

  startOf(index: number): number {
    return this.chunk(index).start + this.column;
  }

  print(items: object): string {
    return printBlock(items, this.column, this.allowsLiterals);
  }

  /** An item's lines, without the comments above it. */
  linesOf(index: number, splices: Splice[]): string {
    const { start, end } = this.chunk(index);
    return ' '.repeat(this.column) + spliced(this.text, splices, { from: start + this.column, to: end });
  }

  arrange(items: readonly Item[]): Splice {
    const { text, chunks, column } = this;
    const kept = new Set(items.flatMap((item) => ('origin' in item ? item.origin : [])));
    const gaps = this.gapsBefore(kept);
    const isSpaced = column === 0 || (chunks.length > 1 && gaps.slice(1, -1).some((gap) => gap === '\n'));
    const lines = items.map((item, position) => {
      if ('text' in item) return (isSpaced && position > 0 ? '\n' : '') + item.text;
      const { top, start } = this.chunk(item.origin);
      return (gaps.shift() ?? '') + text.slice(top, start) + this.linesOf(item.origin, item.splices);
    });
    const body = [...lines, ...gaps].join('').replace(/^\n+/, '');
    const to = this.chunk(chunks.length - 1).end;
    if (!this.lead.trim()) return { from: this.chunk(0).top, to, text: body };
    return { from: this.startOf(0), to, text: body.replace(new RegExp(`^ {0,${column}}`), '') };
  }

  /** What stays in place before each kept item, and after the last: blank lines and loose comments. */
  private gapsBefore(kept: ReadonlySet<number>): string[] {
    const gaps: string[] = [];
    let pending = '';
    for (const [index, { top, start }] of this.chunks.entries()) {
      const gap = this.text.slice(this.chunks[index - 1]?.end ?? top, kept.has(index) ? top : start);
      if (kept.has(index)) gaps.push(pending + gap);
      // A comment above a removed item may be a heading, or commented-out YAML, so it stays.
      pending = kept.has(index) ? '' : pending + (gap.trim() && gap);
    }
    return [...gaps, pending];
  }

  private topOf(start: number, floor = 0): number {
    const above = start > floor ? startOfLine(this.text, start - 1) : undefined;
    const isComment = above !== undefined && this.text.startsWith(`${' '.repeat(this.column)}#`, above);
    return isComment ? this.topOf(above, floor) : start;
  }

  private chunk(index: number): Chunk {
    const chunk = this.chunks[index];
    if (!chunk) throw new RangeError(`The collection has no item ${index}.`);
    return chunk;
  }
}
