import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import { UnreadableReport } from '../line-coverage.ts';

/** The name of a C++ function can be very long. */
const MAX_LINE_LENGTH = 1024 * 1024;

/** Gives `read` each line that is not empty, in slices of time. */
export async function eachLine(text: AsyncIterable<string>, read: (line: string) => void): Promise<void> {
  const slice = new TimeSlice();
  let open = '';
  for await (const piece of text) {
    const lines = piece.split('\n');
    lines[0] = open + (lines[0] ?? '');
    open = lines.pop() ?? '';
    if (open.length > MAX_LINE_LENGTH) throw new UnreadableReport('has a line that is longer than 1 MiB');
    for (const line of lines) {
      if (slice.isOver) await slice.next();
      if (line.trim()) read(line.trim());
    }
  }
  if (open.trim()) read(open.trim());
}
