import type { ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { LinkedText } from '../ui/links.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';

interface Property {
  name: string;
  value: string;
  source: string;
}

const COLUMNS: Column<Property>[] = [
  {
    heading: 'Name',
    width: 'w-1/4',
    cell: ({ name }) => <Line text={name} className="font-mono text-sm font-medium" />,
  },
  {
    heading: 'Value',
    cell: ({ value }) =>
      value ? (
        <code className="text-sm break-words whitespace-pre-wrap">
          <LinkedText text={value} />
        </code>
      ) : (
        <span className="text-sm text-muted italic">empty</span>
      ),
  },
  { heading: 'Source', width: 'w-1/4', cell: ({ source }) => <Line text={source} className="text-muted" /> },
];

export function BuildProperties({ build }: { build: BuildDetail }): ReactNode {
  const properties = Object.entries(build.properties)
    .map(([name, value]) => ({ name, value: String(value), source: build.propertySources[name] ?? '' }))
    .sort((first, second) => first.name.localeCompare(second.name));
  return <Table label="Properties" columns={COLUMNS} rows={properties} keyOf={({ name }) => name} />;
}
