import { posix } from 'node:path';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { readReport } from '../../parsers/reports/read-report.ts';
import { matcher } from '../../patterns/globs.ts';
import type { CollectedFile, CommandOutcome } from '../../sdk/step.ts';
import { Retries } from './retries.ts';
import type { Tally } from './tally.ts';

const NOT_READ = {
  stale:
    'is left from before this step, and was not read. Set "acceptOldReports" if the tool keeps those that are up to date',
  'too large': "was not read, since a step's reports are limited to 50,000 files and 256 MiB",
};

/** Reads the reports among a command's files. Every glob is expected to match one. */
export async function readReports(
  globs: readonly string[],
  { files, exitCode }: CommandOutcome,
  tally: Tally,
  signal: AbortSignal,
): Promise<void> {
  const reports = new Set<CollectedFile>();
  const slice = new TimeSlice();
  for (const glob of globs.filter((each) => !each.startsWith('!'))) {
    const isMatch = matcher([posix.normalize(glob)]);
    let isMissing = true;
    for (const file of files) {
      if (slice.isOver) await slice.next(signal);
      if (!isMatch(file.path)) continue;
      isMissing = false;
      reports.add(file);
    }
    if (isMissing) tally.incomplete(`the report ${glob} is missing`);
  }
  for (const file of reports) {
    if (slice.isOver) await slice.next(signal);
    const error =
      file.state === 'fresh' ? await readOne(file, exitCode, tally, signal) : NOT_READ[file.state];
    if (error) tally.incomplete(`the report ${file.path} ${error}`);
  }
}

async function readOne(
  file: CollectedFile,
  exitCode: number | null,
  tally: Tally,
  signal: AbortSignal,
): Promise<string | undefined> {
  // A failure and a pass of one name count as a retry only if the command passed, since two tests may just share a
  // name.
  const retries = exitCode === 0 ? new Retries((test) => tally.add(test)) : undefined;
  async function* paced(): AsyncGenerator<Buffer> {
    for await (const bytes of file.read()) {
      signal.throwIfAborted();
      yield bytes;
      await tally.passOnAll();
    }
  }
  const error = await readReport(paced(), (test) => (retries ?? tally).add(test));
  retries?.end();
  await tally.passOnAll();
  return error;
}
