import type { ReactNode } from 'react';
import type { ArtifactView } from '../../main/model/views/builds/artifact.ts';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { apiUrl } from '../api/http.ts';
import { buildParams } from '../api/paths.ts';
import { formatBytes } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { SaveButton } from '../ui/button.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { type Column, Table } from '../ui/table.tsx';
import { Line } from '../ui/text.tsx';
import { useArtifacts } from './queries.ts';
import { ReportLink } from './report-link.tsx';

const LOSSES = { missing: 'Missing', damaged: 'Damaged' };

function columnsOf(build: BuildDetail): Column<ArtifactView>[] {
  return [
    {
      heading: 'File',
      cell: ({ path, loss }) => (
        <div className="flex font-mono text-sm">
          {/\.html?$/i.test(path) && !loss ? <ReportLink build={build} path={path} /> : <Line text={path} />}
        </div>
      ),
    },
    { heading: 'Step', width: 'w-40', cell: ({ step }) => <Line text={step} className="text-muted" /> },
    {
      heading: 'Size',
      width: 'w-24',
      cell: ({ size, loss }) => (loss ? <Badge tone="bad">{LOSSES[loss]}</Badge> : formatBytes(size)),
    },
    {
      heading: 'Actions',
      width: 'w-16',
      kind: 'actions',
      cell: ({ path, loss }) => {
        if (loss) return null;
        const href = apiUrl('GET /builders/:name/builds/:number/artifacts/:path{.+}', {
          params: { ...buildParams(build), path },
        });
        return <SaveButton href={href} file={path.split('/').at(-1) ?? path} label={`Save ${path}`} />;
      },
    },
  ];
}

export function BuildArtifacts({ build }: { build: BuildDetail }): ReactNode {
  const query = useArtifacts(build);
  return (
    <>
      <Loaded query={query}>
        {(files) => (
          <Table label="Artifacts" columns={columnsOf(build)} rows={files} keyOf={({ path }) => path} />
        )}
      </Loaded>
      <LoadMore query={query}>Show more</LoadMore>
    </>
  );
}
