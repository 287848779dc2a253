import { decodeText } from '../../parsers/decode-text.ts';
import type { CollectedFile } from '../../sdk/step.ts';
import { LineCoverage, UnreadableReport } from '../line-coverage.ts';
import { readGoProfile } from './go-profile.ts';
import { readLcov } from './lcov.ts';
import type { ReadFormat, Report } from './report.ts';
import { readXml, UNKNOWN_FORMAT } from './xml.ts';

export interface ParsedReport extends Report {
  /** True if it names files by Go's import paths, which begin with the name of a module. */
  readonly hasImportPaths: boolean;
}

const FORMATS: [beginning: RegExp, read: ReadFormat][] = [
  [/^</, readXml],
  [/^mode:/, readGoProfile],
  [/^(TN:|SF:|#)/, readLcov],
];

/** Reads a report in the format that its beginning shows. An empty one has no files, as when no source was loaded. */
export async function readReport(
  file: Pick<CollectedFile, 'read'>,
  signal: AbortSignal,
): Promise<ParsedReport> {
  async function* text(): AsyncGenerator<string> {
    for await (const piece of decodeText(file.read())) {
      signal.throwIfAborted();
      // A byte-order mark stays in a text that is decoded as UTF-8.
      yield piece.replace(/^\uFEFF/, '');
    }
  }
  const report = { coverage: new LineCoverage(), roots: [] };
  const beginning = await beginningOf(text());
  const [, read] = FORMATS.find(([pattern]) => pattern.test(beginning)) ?? [];
  if (read) await read(text(), report);
  else if (beginning) throw new UnreadableReport(UNKNOWN_FORMAT);
  return { ...report, hasImportPaths: read === readGoProfile };
}

async function beginningOf(text: AsyncIterable<string>): Promise<string> {
  for await (const piece of text) if (piece.trim()) return piece.trimStart();
  return '';
}
