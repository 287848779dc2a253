import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { shortRevision } from '../format/text.ts';
import { formatMoment } from '../format/time.ts';
import { StatusIcon } from '../ui/status.tsx';
import { readingsOf } from './layers.ts';
import type { Picture } from './plot-options.ts';
import { Swatch } from './swatch.tsx';
import { formatValue } from './units.ts';

interface BuildTipProps {
  picture: Picture;
  index: number;
  /** How far along the chart the build is, from 0 to 1. */
  share: number;
}

/** Stands beside a build in a chart, on the side that has more room. */
export function BuildTip({ picture: { measure, builds, layers }, index, share }: BuildTipProps): ReactNode {
  const build = builds[index];
  if (!build) return null;
  const { number, result, startedAt, branch, revision, subject, worker } = build;
  return (
    <div
      style={share > 0.5 ? { right: `${(1 - share) * 100}%` } : { left: `${share * 100}%` }}
      className={clsx(
        'absolute top-0 z-20 w-48 rounded-lg border border-line-strong bg-raised px-2.5 py-2 text-sm shadow-lg',
        share > 0.5 ? 'mr-3' : 'ml-3',
      )}
    >
      <div className="flex items-center gap-1.5 font-medium tabular-nums">
        <StatusIcon status={result} />#{number}
        <span className="ml-auto font-normal text-muted">{result}</span>
      </div>
      <div className="mt-0.5 mb-1.5 text-xs text-muted">
        <div>{formatMoment(Date.parse(startedAt))}</div>
        <div className="truncate">
          {[branch, revision && shortRevision(revision), worker].filter(Boolean).join(' · ')}
        </div>
        <div className="truncate">{subject}</div>
      </div>
      {readingsOf(measure, layers).map(({ name, colour, values }) => (
        <div key={colour} className="flex items-center gap-1.5">
          <Swatch colour={colour} />
          <span className="flex-1 truncate">{name}</span>
          <span className="tabular-nums">{formatValue(measure.unit, values[index])}</span>
        </div>
      ))}
    </div>
  );
}
