import type { CommitBrief } from '../../main/model/views/results/project-status.ts';
import { authorName } from '../format/text.ts';
import type { Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { RelativeTime } from '../ui/time.tsx';

/** Who made a row's commit, and when. */
export function authorColumns<Row>(commitOf: (row: Row) => CommitBrief): Column<Row>[] {
  return [
    {
      heading: 'Author',
      width: 'w-32',
      kind: 'optional',
      cell: (row) => <Line text={authorName(commitOf(row).who ?? '')} className="text-muted" />,
    },
    {
      heading: 'Committed',
      width: 'w-26',
      cell(row) {
        const { when } = commitOf(row);
        return when && <RelativeTime time={when} />;
      },
    },
  ];
}
