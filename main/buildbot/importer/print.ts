import { printBlock, printInline } from '../../config/editing/print.ts';
import { oneLine } from '../../sdk/report.ts';
import { type Draft, Entry, SECTIONS } from './draft.ts';

const WIDTH = 110;
const COMMENT_WIDTH = 80;

/** The text of farm.yaml, line by line, with the entry that each line belongs to. */
export class Printout {
  private readonly lines: { text: string; entry: Entry | undefined }[] = [];
  private readonly anchors = new Map<unknown, string>();
  private readonly uses = new Map<unknown, number>();
  /** Every entry that was printed, in order. */
  readonly entries = new Set<Entry>();

  constructor(draft: Draft, file: string) {
    for (const { fields } of draft.entries('builders').values())
      for (const shared of [fields.factory, fields.steps])
        this.uses.set(shared, (this.uses.get(shared) ?? 0) + 1);

    this.comment(
      `Imported from Buildbot's ${file}. TODO marks what was not carried over, and NOTE what differs.`,
      0,
    );
    this.add('');
    this.notes(draft.general, 0);
    this.fields(draft.general, 0);
    for (const section of SECTIONS) {
      const [head, entries] = [draft.head(section), draft.entries(section)];
      if (head.notes.length + entries.size === 0) continue;
      this.gap();
      this.notes(head, 0);
      if (entries.size > 0) this.add(`${section}:`);
      for (const [index, [name, entry]] of [...entries].entries()) {
        if (index > 0 && (section === 'builders' || entry.notes.length > 0)) this.gap();
        this.notes(entry, 2);
        this.add(`  ${printInline(name)}: # ${originOf(entry)}`, entry);
        this.fields(entry, 4);
      }
    }
  }

  get text(): string {
    return this.lines.map(({ text }) => `${text}\n`).join('');
  }

  /** Lines count from 1. */
  entryAt(line: number): Entry | undefined {
    return this.lines[line - 1]?.entry;
  }

  private fields(entry: Entry, column: number): void {
    const indent = ' '.repeat(column);
    for (const [key, value] of Object.entries(entry.fields)) {
      const inner = [value].flat().filter((item) => item instanceof Entry);
      if (inner.length === 0) {
        const line = `${indent}${key}: ${printInline(value)}`;
        const fits = line.length <= WIDTH && !line.includes('\\n');
        for (const text of fits
          ? [line]
          : printBlock({ [key]: value }, column, true)
              .replace(/\n$/, '')
              .split('\n'))
          this.add(text, entry);
      } else if (this.anchors.has(value)) {
        this.add(`${indent}${key}: *${this.anchors.get(value) ?? ''}`, entry);
      } else {
        // Builders that shared a factory go on sharing its steps.
        const anchor = (this.uses.get(value) ?? 0) > 1 ? `${key}-${this.anchors.size + 1}` : undefined;
        if (anchor) this.anchors.set(value, anchor);
        this.add(`${indent}${key}:${anchor ? ` &${anchor}` : ''}`, entry);
        for (const item of inner) this.inner(item, column + 2, Array.isArray(value));
      }
    }
  }

  private inner(entry: Entry, column: number, isInList: boolean): void {
    this.notes(entry, column);
    const first = this.lines.length;
    this.fields(entry, isInList ? column + 2 : column);
    const line = this.lines[first];
    if (isInList && line) line.text = `${' '.repeat(column)}- ${line.text.trimStart()}`;
  }

  private notes(entry: Entry, column: number): void {
    this.entries.add(entry);
    for (const { kind, file, line, message } of entry.notes.toSorted((a, b) => a.line - b.line))
      this.comment(`${kind.toUpperCase()} ${file}:${line}: ${message}`, column);
  }

  private comment(text: string, column: number): void {
    const words =
      oneLine(text).match(new RegExp(`\\S.{0,${COMMENT_WIDTH - column - 5}}(?= |$)|\\S+`, 'g')) ?? [];
    for (const [index, part] of words.entries())
      this.add(`${' '.repeat(column)}# ${index > 0 ? '  ' : ''}${part}`);
  }

  private gap(): void {
    if (this.lines.at(-1)?.text !== '') this.add('');
  }

  private add(text: string, entry?: Entry): void {
    this.lines.push({ text, entry });
  }
}

function originOf({ source: { label, at } }: Entry): string {
  return oneLine(`${label === 'dict' ? '' : `${label}, `}${at.file}:${at.line}`);
}
