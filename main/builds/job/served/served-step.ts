import { UserError } from '../../../errors/user-error.ts';
import type { Frame, JobRun } from '../job-run.ts';

/** A step whose action the farm serves by itself. */
export class ServedStep {
  constructor(
    readonly run: JobRun,
    readonly frame: Frame,
    /** The major version of the action that the step names. */
    readonly version: number,
    private readonly inputs: Readonly<Record<string, string>>,
  ) {}

  text(name: string): string {
    return this.inputs[name]?.trim() ?? '';
  }

  required(name: string): string {
    if (this.text(name) === '')
      throw new UserError('failed', `The input "${name}" is empty. Give it under "with".`);
    return this.text(name);
  }

  flag(name: string): boolean {
    return this.text(name).toLowerCase() === 'true';
  }

  lines(name: string): string[] {
    const lines = this.text(name).split('\n');
    return lines.map((line) => line.trim()).filter((line) => line !== '' && !line.startsWith('#'));
  }

  /** The value of an expression, such as `github.sha`. */
  lookUp(expression: string): Promise<string> {
    return this.run.text(`\${{ ${expression} }}`, this.frame);
  }

  setOutputs(outputs: Readonly<Record<string, string>>): void {
    Object.assign(this.frame.outputs, outputs);
  }
}
