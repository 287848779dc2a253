import { MAX_PARENT_LENGTH, SUITE_SEPARATOR } from '../subtests.ts';

const MAX_DEPTH = 32;

/** The titles above a test, in a tree that indents each level by two spaces. */
export class Outline {
  private readonly titles: string[] = [];

  /** Takes a line as a title, if it is indented as one could be. */
  read(text: string): void {
    const depth = text.search(/\S/) / 2 - 1;
    if (!Number.isInteger(depth) || depth < 0 || depth > Math.min(this.titles.length, MAX_DEPTH)) return;
    this.titles.splice(depth, Infinity, text.trim().slice(0, MAX_PARENT_LENGTH));
  }

  suiteAt(margin: string, file?: string): string {
    return [...(file ? [file] : []), ...this.titles.slice(0, margin.length / 2 - 1)].join(SUITE_SEPARATOR);
  }
}
