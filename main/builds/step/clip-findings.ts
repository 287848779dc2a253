// Makes what a parser or a plugin reports fit to store: bounded, and with paths as they are in the repository.
import { type Diagnostic, severities, type TestResult } from '../../model/findings.ts';

export const MAX_NAME_LENGTH = 1000;
const MAX_MESSAGE_LENGTH = 4 * 1024;
const MAX_OUTPUT_LENGTH = 64 * 1024;

/** Replaces the worker's paths in a text with paths relative to the repository. */
type InRepository = (text: string) => string;

export function clipTest(test: TestResult, inRepository: InRepository): TestResult {
  const shorten = (text: string): string => inRepository(text.slice(0, 2 * MAX_OUTPUT_LENGTH));
  const { suite, name, message, output, file } = test;
  return {
    ...test,
    // A name may be a path too, and must be the same in a try, on another worker and in the base.
    suite: shorten(suite).slice(0, MAX_NAME_LENGTH),
    name: shorten(name).slice(0, MAX_NAME_LENGTH),
    message: message ? shorten(message).slice(0, MAX_MESSAGE_LENGTH) : undefined,
    output: output ? shorten(output).slice(0, MAX_OUTPUT_LENGTH) : undefined,
    file: file && shorten(file),
    line: wholeOrNothing(test.line),
    row: wholeOrNothing(test.row),
  };
}

export function severityOf({ severity }: Diagnostic): Diagnostic['severity'] {
  return severities.includes(severity) ? severity : 'warning';
}

export function clipDiagnostic(diagnostic: Diagnostic, inRepository: InRepository): Diagnostic {
  const { file, line, column, row, message } = diagnostic;
  return {
    severity: severityOf(diagnostic),
    message: message.slice(0, MAX_MESSAGE_LENGTH),
    file: file && inRepository(file.slice(0, MAX_NAME_LENGTH)),
    line: wholeOrNothing(line),
    column: wholeOrNothing(column),
    row: wholeOrNothing(row),
  };
}

function wholeOrNothing(value: number | undefined): number | undefined {
  return Number.isSafeInteger(value) ? value : undefined;
}
