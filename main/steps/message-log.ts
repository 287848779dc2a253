import type { Step } from '../sdk/step.ts';

/** How much of each line is searched for a compiler's or a linter's message. */
export const MAX_MESSAGE_LENGTH = 4 * 1024;

const MAX_LOG_LENGTH = 1024 * 1024;

/** Counts lines of one kind, such as warnings, and gathers them for a log of their own. */
export class MessageLog {
  count = 0;
  private text = '';
  private leftOut = 0;

  add(line: string): void {
    this.count += 1;
    if (this.text.length < MAX_LOG_LENGTH) this.text += `${line}\n`;
    else this.leftOut += 1;
  }

  attach(step: Step, name: string): void {
    const rest = this.leftOut > 0 ? `[${this.leftOut} more are only in the main log]\n` : '';
    if (this.count > 0) step.addLog(name, this.text + rest);
  }
}
