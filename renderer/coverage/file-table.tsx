import { SearchX } from 'lucide-react';
import { type ReactNode } from 'react';
import type { FileCoverage } from '../../main/model/views/results/coverage.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Button } from '../ui/button.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { CoverageBar } from './coverage-bar.tsx';
import { formatPercent, percentOf } from './percent.ts';

const FILES_PER_PAGE = 200;

const uncoveredIn = ({ lines, covered }: FileCoverage): number => lines - covered;
const count = (value: number): ReactNode => (
  <span className="tabular-nums">{value.toLocaleString('en')}</span>
);

const COLUMNS: Column<FileCoverage>[] = [
  { heading: 'File', cell: ({ path }) => <Line text={path} className="font-mono text-sm" /> },
  {
    heading: 'Covered',
    width: 'w-56',
    cell: (file) => (
      <div className="flex items-center gap-3 pr-6 tabular-nums">
        <span className="w-12">{formatPercent(percentOf(file))}</span>
        <CoverageBar counts={file} />
      </div>
    ),
  },
  { heading: 'Lines', width: 'w-20', cell: ({ lines }) => count(lines) },
  { heading: 'Not covered', width: 'w-28', cell: (file) => count(uncoveredIn(file)) },
];

/** The files whose path has the text, from the one with the most uncovered lines. */
export function FileTable({ files, search }: { files: FileCoverage[]; search: string }): ReactNode {
  const [shown, setShown] = useKeptState('covered files shown', FILES_PER_PAGE);
  const rows = files
    .filter(({ path }) => path.toLowerCase().includes(search.toLowerCase()))
    .sort((one, other) => uncoveredIn(other) - uncoveredIn(one));
  if (rows.length === 0) return <Placeholder icon={SearchX} title="No file matches" />;
  return (
    <>
      <Table
        label="Coverage by file"
        columns={COLUMNS}
        rows={rows.slice(0, shown)}
        keyOf={({ path }) => path}
      />
      {rows.length > shown && (
        <div className="flex shrink-0 justify-center p-4">
          <Button onClick={() => setShown(shown + FILES_PER_PAGE)}>Show more</Button>
        </div>
      )}
    </>
  );
}
