import { clsx } from 'clsx';
import { useMemo, type ReactNode } from 'react';
import type { Measure, TrendBuild } from '../../main/model/views/builds/trends.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { BuildLine } from './build-line.tsx';
import { Chart } from './chart.tsx';
import { type Layer, layersOf } from './layers.ts';
import { usePointer } from './pointer.ts';
import { Swatch } from './swatch.tsx';
import { formatValue } from './units.ts';

interface MeasureCardProps {
  builder: string;
  builds: TrendBuild[];
  measure: Measure;
  help: string;
  /** Shown in place of the measure's name. */
  title?: ReactNode;
}

export function MeasureCard({ builder, builds, measure, help, title }: MeasureCardProps): ReactNode {
  const name = `${measure.kind} ${measure.name}`;
  const [alone, setAlone] = useKeptState<string | undefined>(`part of ${name}`, undefined);
  const [lastPointed, setLastPointed] = useKeptState<number | undefined>(`build of ${name}`, undefined);
  const layers = useMemo(() => layersOf(measure), [measure]);
  const chosen = layers.find((layer) => layer.name === alone);
  const picture = useMemo(
    () => ({ measure, builds, layers: chosen ? [chosen] : layers }),
    [measure, builds, layers, chosen],
  );
  const isMain = measure.kind === 'duration';

  return (
    <section
      aria-label={measure.name}
      className={clsx(
        'min-w-0 grow rounded-lg border bg-surface px-4 pt-3 pb-1',
        isMain ? 'basis-full' : 'basis-80',
      )}
    >
      <div className="mb-2 flex items-start justify-between gap-4">
        <div className="min-w-0 shrink-0 basis-auto max-w-full">
          {title ?? <h2 className="truncate text-sm font-medium text-muted">{measure.name}</h2>}
          <Headline measure={measure} builds={builds} />
        </div>
        {layers.length > 1 && <Legend layers={layers} alone={chosen?.name} onChange={setAlone} />}
      </div>
      <Chart
        builder={builder}
        picture={picture}
        help={help}
        isTall={isMain}
        lastPointed={lastPointed}
        onPoint={setLastPointed}
      />
      <BuildLine builder={builder} build={builds.find(({ number }) => number === lastPointed)} />
    </section>
  );
}

/** The latest value, or that of the build which is pointed at. */
function Headline({ measure, builds }: Pick<MeasureCardProps, 'measure' | 'builds'>): ReactNode {
  const { kind, unit, values, latest, typical } = measure;
  const pointed = usePointer((pointer) => builds.findIndex(({ number }) => number === pointer?.number));
  const overall = `${formatValue(unit, typical)} of all ${builds.length.toLocaleString('en')}`;
  const beside = kind === 'passRate' ? `lately, ${overall}` : `median ${formatValue(unit, typical)}`;
  return (
    <p className="truncate tabular-nums">
      <span className="mr-2 text-xl font-semibold tracking-tight">
        {formatValue(unit, pointed < 0 ? latest : values[pointed])}
      </span>
      <span className="text-sm text-muted">{beside}</span>
    </p>
  );
}

interface LegendProps {
  layers: Layer[];
  alone: string | undefined;
  onChange: (alone: string | undefined) => void;
}

function Legend({ layers, alone, onChange }: LegendProps): ReactNode {
  return (
    <div role="group" aria-label="Show one part alone" className="-mr-1.5 flex min-w-0 flex-wrap justify-end">
      {layers.map(({ name, colour }) => (
        <button
          key={colour}
          type="button"
          aria-pressed={name === alone}
          title={name === alone ? 'Show all' : `Show only ${name}`}
          onClick={() => onChange(name === alone ? undefined : name)}
          className="flex h-6 max-w-40 cursor-pointer items-center gap-1.5 rounded-md px-1.5 text-xs text-muted hover:bg-hover hover:text-ink aria-pressed:bg-line aria-pressed:text-ink"
        >
          <Swatch colour={colour} />
          <span className="truncate">{name}</span>
        </button>
      ))}
    </div>
  );
}
