import { useId, type ReactNode } from 'react';
import type { TrendsView } from '../../main/model/views/builds/trends.ts';
import { Menu } from '../ui/toolbar.tsx';
import { useParameter } from '../ui/use-parameter.ts';
import { MeasureCard } from './measure-card.tsx';

/** If there are more properties than this, the last of their charts has a menu of the rest. */
const PROPERTY_CHARTS = 4;

export function Charts({ builder, trends }: { builder: string; trends: TrendsView }): ReactNode {
  const { builds, measures } = trends;
  const help = useId();
  const [property, setProperty] = useParameter('property');
  const properties = measures.filter(({ kind }) => kind === 'property');
  const rest = properties.length > PROPERTY_CHARTS ? properties.slice(PROPERTY_CHARTS - 1) : [];
  const chosen = rest.find(({ name }) => name === property) ?? rest[0];
  const shared = { builder, builds, help };

  return (
    <div className="flex flex-wrap gap-3">
      <p id={help} hidden>
        The arrow keys move from build to build, and Enter opens one. Tab leads to the links to it and its
        commit.
      </p>
      {measures
        .filter((measure) => !rest.includes(measure))
        .map((measure) => (
          <MeasureCard key={`${measure.kind} ${measure.name}`} measure={measure} {...shared} />
        ))}
      {chosen && (
        <MeasureCard
          measure={chosen}
          title={
            <div className="-mt-1.5 -mb-1">
              <Menu
                label="Property"
                value={chosen.name}
                options={rest.map(({ name }) => ({ value: name, text: name }))}
                onChange={setProperty}
              />
            </div>
          }
          {...shared}
        />
      )}
    </div>
  );
}
