import { clsx } from 'clsx';
import type { ReactNode } from 'react';

export interface Column<Row> {
  heading: string;
  /** A width class. Columns without one share what is left. */
  width?: string;
  /** `actions` hides the heading visually. An `optional` column is dropped in a narrow window. */
  kind?: 'actions' | 'optional';
  cell: (row: Row) => ReactNode;
}

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf: (row: Row) => string | number;
  /** Rows of one group are listed together under its name. Rows with no group come first. */
  groupOf?: (row: Row) => string | null;
}

function cellClass({ kind }: Pick<Column<unknown>, 'kind'>): string {
  return clsx('px-2 first:pl-5 last:pr-5', kind === 'optional' && 'max-wide:hidden');
}

export function Table<Row>({
  label,
  columns,
  rows,
  keyOf,
  groupOf = () => null,
}: TableProps<Row>): ReactNode {
  const groups = new Set([null, ...rows.map(groupOf)]);
  return (
    <table
      aria-label={label}
      className="w-full shrink-0 table-fixed border-separate border-spacing-0 text-left"
    >
      <thead className="sticky top-0 z-10 bg-surface text-xs text-muted">
        <tr>
          {columns.map((column) => (
            <th
              key={column.heading}
              scope="col"
              className={clsx('h-8 border-b font-medium', cellClass(column), column.width)}
            >
              <span className={clsx(column.kind === 'actions' && 'sr-only')}>{column.heading}</span>
            </th>
          ))}
        </tr>
      </thead>
      {[...groups].map((group) => (
        <tbody key={group ?? ''}>
          {group && <GroupHeading name={group} columns={columns} />}
          {rows
            .filter((row) => groupOf(row) === group)
            .map((row) => (
              <tr key={keyOf(row)} className="hover:bg-sunken">
                {columns.map((column) => (
                  <td
                    key={column.heading}
                    className={clsx('h-11 overflow-hidden border-b py-1.5', cellClass(column))}
                  >
                    {column.cell(row)}
                  </td>
                ))}
              </tr>
            ))}
        </tbody>
      ))}
    </table>
  );
}

// A cell for each column, because `colSpan` would bring back those that a narrow window hides.
function GroupHeading<Row>({ name, columns }: { name: string; columns: Column<Row>[] }): ReactNode {
  return (
    <tr className="bg-canvas">
      <th scope="rowgroup" className="h-7 border-b pl-5 text-sm font-medium">
        <div title={name} className="w-max max-w-140 truncate">
          {name}
        </div>
      </th>
      {columns.slice(1).map((column) => (
        <td key={column.heading} className={clsx('border-b', cellClass(column))} />
      ))}
    </tr>
  );
}
