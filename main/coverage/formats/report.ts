import type { LineCoverage } from '../line-coverage.ts';

/** What one report says, under its own names for the files. */
export interface Report {
  readonly coverage: LineCoverage;
  /** The folders from which its relative names may start. */
  readonly roots: string[];
}

/** Reads one format into a report. It throws `UnreadableReport` for a text that is not whole, or not of its format. */
export type ReadFormat = (text: AsyncIterable<string>, report: Report) => Promise<void>;
