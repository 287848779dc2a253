import { ChartLine, CircleMinus, Hammer, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import { trendsPath } from '../api/paths.ts';
import { useHistory, useList } from '../api/queries.ts';
import { Banner } from '../ui/banner.tsx';
import { BuildLink } from '../ui/build-link.tsx';
import { Button } from '../ui/button.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { LinkedText } from '../ui/links.tsx';
import { Loaded, LoadMore } from '../ui/loaded.tsx';
import { navigate } from '../ui/navigate.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { Screen } from '../ui/screen.tsx';
import { Table, type Column } from '../ui/table.tsx';
import { Labels } from '../workers/labels.tsx';
import { BuilderDefinition, isFromRepository } from './builder-definition.tsx';
import { HISTORY_COLUMNS } from './history-columns.tsx';
import { BuilderActions } from './builder-actions.tsx';
import { BuilderBadge } from './builder-state.tsx';

const COLUMNS: Column<BuildView>[] = [
  { heading: 'Build', width: 'w-25', cell: (build) => <BuildLink build={build}>#{build.number}</BuildLink> },
  ...HISTORY_COLUMNS,
];

export function BuilderScreen({ name }: { name: string }): ReactNode {
  // The history of a builder outlives its place in the configuration.
  const builder = useList('builders').data?.find((candidate) => candidate.name === name);
  const history = useHistory(name);
  return (
    <Screen
      title={name}
      trail={[{ text: 'Builders', href: '/builders' }]}
      summary={builder && <BuilderBadge builder={builder} />}
      actions={
        <>
          <Button icon={ChartLine} onClick={() => navigate(trendsPath(name))}>
            Trends
          </Button>
          {builder && <BuilderActions builder={builder} />}
        </>
      }
    >
      {builder?.missing.map((message) => (
        <Banner
          key={message}
          tone="caution"
          icon={TriangleAlert}
          title="A source is missing."
          detail={message}
        />
      ))}
      {builder?.notRunHere && (
        <Banner
          tone="neutral"
          icon={CircleMinus}
          title="This job is not run here,"
          detail={`since ${builder.notRunHere}.`}
        />
      )}
      {builder && <BuilderFacts builder={builder} />}
      {builder && isFromRepository(name) && <BuilderDefinition name={name} />}
      <Loaded
        query={history}
        empty={
          <Placeholder icon={Hammer} title="No builds yet">
            {builder?.notRunHere
              ? 'Each commit skips it.'
              : 'Force one, or wait for a scheduler to ask for it.'}
          </Placeholder>
        }
      >
        {(builds) => <Table label="Builds" columns={COLUMNS} rows={builds} keyOf={({ number }) => number} />}
      </Loaded>
      <LoadMore query={history}>Show older builds</LoadMore>
    </Screen>
  );
}

function BuilderFacts({
  builder: { description, category, group, workers, requires, steps },
}: {
  builder: BuilderView;
}): ReactNode {
  return (
    <Facts>
      {description && (
        <Fact name="Description">
          <LinkedText text={description} />
        </Fact>
      )}
      {category && <Fact name="Category">{category}</Fact>}
      {group && <Fact name="Matrix">{group}</Fact>}
      {requires.length > 0 && (
        <Fact name="Requires">
          <Labels labels={requires} />
        </Fact>
      )}
      <Fact name="Workers">{workers.join(', ') || 'None'}</Fact>
      <Fact name="Steps">{steps.join(' → ')}</Fact>
    </Facts>
  );
}
