const DEFAULT_LIMIT = 64 * 1024;

/** The beginning of a text that may be of any length. */
export class Excerpt {
  private kept = '';
  private isMidLine = false;

  constructor(private readonly limit = DEFAULT_LIMIT) {}

  get length(): number {
    return this.kept.length;
  }

  get isFull(): boolean {
    return this.kept.length >= this.limit;
  }

  /** Without blank lines at either end, and undefined if nothing else is left. */
  get text(): string | undefined {
    const start = this.kept.search(/\S/);
    return start < 0 ? undefined : this.kept.slice(this.kept.lastIndexOf('\n', start) + 1).trimEnd();
  }

  add(text: string): void {
    this.kept += text.slice(0, this.limit - this.kept.length);
    if (text) this.isMidLine = !text.endsWith('\n');
  }

  endLine(): void {
    if (this.isMidLine) this.add('\n');
  }

  addLine(text: string): void {
    if (!this.isFull) this.add(`${text}\n`);
  }
}

export function firstLine(text: string | undefined): string | undefined {
  return text?.trimStart().split('\n', 1)[0]?.trimEnd() || undefined;
}
