import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CoverageView, LineCounts } from '../../main/model/views/results/coverage.ts';
import { buildPath, trendsPath } from '../api/paths.ts';
import { Badge } from '../ui/badge.tsx';
import { TextLink } from '../ui/links.tsx';
import { CoverageBar } from './coverage-bar.tsx';
import { formatPercent, percentOf } from './percent.ts';

interface Props {
  builder: string;
  coverage: CoverageView;
}

/** The total with its change from the baseline, and the share of the changed lines. */
export function CoverageFigures({ builder, coverage }: Props): ReactNode {
  const { changed } = coverage;
  return (
    <dl className="flex flex-wrap gap-x-10 gap-y-3">
      <Figure name="All lines" counts={coverage}>
        <Change builder={builder} coverage={coverage} />
        <span className="ml-auto">
          <TextLink href={trendsPath(builder)}>Trend</TextLink>
        </span>
      </Figure>
      {changed && changed.lines > 0 && (
        <Figure name="Changed lines" counts={changed}>
          {changed.covered < changed.lines && (
            <Badge tone="bad">{(changed.lines - changed.covered).toLocaleString('en')} not covered</Badge>
          )}
        </Figure>
      )}
    </dl>
  );
}

function Figure({
  name,
  counts,
  children,
}: {
  name: string;
  counts: LineCounts;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="w-76 max-w-full tabular-nums">
      <dt className="text-xs text-muted">{name}</dt>
      <dd>
        <div className="flex items-center gap-2 text-sm">
          <span className="text-xl font-semibold tracking-tight">{formatPercent(percentOf(counts))}</span>
          {children}
        </div>
        <div className="flex items-center gap-3 text-sm text-muted">
          <CoverageBar counts={counts} />
          {counts.covered.toLocaleString('en')} of {counts.lines.toLocaleString('en')}
        </div>
      </dd>
    </div>
  );
}

function Change({ builder, coverage }: Props): ReactNode {
  const { baseline } = coverage;
  if (!baseline) return <span className="text-muted">no earlier build to compare</span>;
  const points = Number((percentOf(coverage) - percentOf(baseline)).toFixed(2));
  const Arrow = points > 0 ? ArrowUp : ArrowDown;
  return (
    <>
      {points !== 0 && (
        <Badge tone={points > 0 ? 'good' : 'bad'}>
          <Arrow size={12} role="img" aria-label={points > 0 ? 'up' : 'down'} />
          {Math.abs(points)}
        </Badge>
      )}
      <p className="text-muted">
        {points === 0 ? 'as in ' : `from ${formatPercent(percentOf(baseline))} in `}
        <TextLink href={`${buildPath({ builder, number: baseline.number })}?tab=coverage`}>
          #{baseline.number}
        </TextLink>
      </p>
    </>
  );
}
