import type { TestResult } from '../../model/findings.ts';

export type AddTest = (test: TestResult) => void;
export type Attributes = Readonly<Record<string, string | undefined>>;

/** A report cannot be read. The message continues a sentence that begins with the file's name. */
export class UnreadableReport extends Error {}

export const UNKNOWN_FORMAT = 'is not a test report in a known format';
export const CUT_SHORT = 'is cut short';

/** Finds the tests among the elements of one format of XML. */
export interface Elements {
  /** False until an element has shown that the file is a report. */
  readonly isReport: boolean;
  open(element: string, attributes: Attributes): void;
  text(text: string): void;
  close(): void;
  /** Is called last, also where the file is cut short. */
  end(): void | Promise<void>;
}

/** The failure to list for a report whose totals tell of one, though none of its tests does. */
export function unnamedFailure(name: string, output?: string): TestResult {
  return {
    suite: '',
    name,
    status: 'failed',
    message: 'The report tells of a failure, but names no failed test.',
    output,
  };
}

/** Tools write seconds in their locale: "1,234.5" as well as "0,5". */
export function milliseconds(seconds = ''): number | undefined {
  const value = parseFloat(seconds.includes('.') ? seconds.replaceAll(',', '') : seconds.replace(',', '.'));
  return value >= 0 && Number.isFinite(value) ? Math.round(value * 1e6) / 1000 : undefined;
}

export function joinLines(...parts: (string | undefined)[]): string | undefined {
  return parts.filter(Boolean).join('\n') || undefined;
}
