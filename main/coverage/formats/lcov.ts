import { UnreadableReport } from '../line-coverage.ts';
import { eachLine } from './each-line.ts';
import type { ReadFormat } from './report.ts';

/** `SF:` names a file, and each `DA:` gives a line and how often it ran. */
export const readLcov: ReadFormat = async (text, { coverage }) => {
  const record: { file?: string } = {};
  await eachLine(text, (line) => {
    if (line.startsWith('SF:')) record.file = line.slice('SF:'.length);
    else if (line === 'end_of_record') record.file = undefined;
    else if (line.startsWith('DA:') && record.file !== undefined) {
      const [number, hits] = line.slice('DA:'.length).split(',', 2);
      if (hits) coverage.mark(record.file, Number(hits) > 0, Number(number));
    }
  });
  if (record.file !== undefined) throw new UnreadableReport('is cut short');
};
