import { posix } from 'node:path';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { readJunit } from '../../parsers/junit/junit.ts';
import { matcher } from '../../patterns/globs.ts';
import type { CollectedFile } from '../../sdk/step.ts';
import type { Tally } from './tally.ts';

const NOT_READ = {
  stale: 'is left from before this step, and was not read',
  'too large': "was not read, since a step's reports are limited to 50,000 files and 256 MiB",
};

/** Reads the JUnit reports among the files. Every glob is expected to match one. */
export async function readReports(
  globs: readonly string[],
  files: readonly CollectedFile[],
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
      file.state === 'fresh'
        ? await readJunit(file.read(), (test) => {
            signal.throwIfAborted();
            tally.add(test);
            tally.passOnBatch();
          })
        : NOT_READ[file.state];
    if (error) tally.incomplete(`the report ${file.path} ${error}`);
  }
}
