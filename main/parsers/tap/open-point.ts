import type { TestResult } from '../../model/findings.ts';
import { Excerpt, firstLine } from '../excerpt.ts';
import { durationInYaml, messageInYaml } from './syntax.ts';

/** A test point, while the lines after it may still be about it. */
export class OpenPoint {
  private readonly comments = new Excerpt();
  private readonly yaml = new Excerpt();
  /** Set inside the YAML block. */
  private margin: string | undefined;

  constructor(
    readonly test: TestResult,
    readonly depth: number,
    /** False for a parent whose subtests already account for its result. */
    readonly isListed: boolean,
  ) {}

  /** Gives true if the line is part of its YAML block, where nothing is TAP. */
  takeYaml(text: string): boolean {
    if (this.margin === undefined) {
      this.margin = /^( +)---\s*$/.exec(text)?.[1];
      return this.margin !== undefined;
    }
    const isInside = text.startsWith(this.margin) || text.trim() === '';
    if (isInside && text.trimEnd() !== `${this.margin}...`) this.yaml.addLine(text.slice(this.margin.length));
    else this.margin = undefined;
    return isInside;
  }

  addComment(text: string): void {
    if (this.test.status === 'failed') this.comments.addLine(text.replace(/^\s*# ?/, ''));
  }

  close(): TestResult {
    const yaml = this.yaml.text ?? '';
    const test = { ...this.test, durationMs: this.test.durationMs ?? durationInYaml(yaml) };
    if (test.status !== 'failed') return test;
    const { text: comments } = this.comments;
    const message = (yaml && messageInYaml(yaml)) || firstLine(comments);
    return { ...test, message, output: [yaml, comments].filter(Boolean).join('\n') || undefined };
  }
}
