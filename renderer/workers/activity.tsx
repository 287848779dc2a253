import type { ReactNode } from 'react';
import type { VitalsView } from '../../main/model/views/workers/machine.ts';
import type { BusyView } from '../../main/model/views/workers/worker-use.ts';
import { formatBytes, plural } from '../format/text.ts';
import { formatMoment } from '../format/time.ts';
import type { Tone } from '../ui/badge.tsx';

/** A disk that is fuller than this is shown in the colour of a warning. */
const NEARLY_FULL = 0.9;

export function LoadAndDisk({
  vitals: { load, disk },
  cpus,
}: {
  vitals: VitalsView;
  cpus: number;
}): ReactNode {
  const used = disk ? 1 - disk.free / disk.total : 0;
  return (
    <div className="flex flex-col gap-1.5">
      {load === null ? (
        <Meter text={plural(cpus, 'CPU')} share={0} tone="neutral" />
      ) : (
        <Meter
          text={`Load ${load.toFixed(1)} of ${plural(cpus, 'CPU')}`}
          share={load / Math.max(cpus, 1)}
          tone={load > cpus ? 'caution' : 'active'}
        />
      )}
      {disk && (
        <Meter
          text={`${formatBytes(disk.free)} free`}
          share={used}
          tone={used > NEARLY_FULL ? 'caution' : 'neutral'}
        />
      )}
    </div>
  );
}

/** The bar is decorative, since the text has the figure. */
function Meter({ text, share, tone }: { text: string; share: number; tone: Tone }): ReactNode {
  return (
    <div data-tone={tone}>
      <div className="truncate text-sm tabular-nums">{text}</div>
      <div className="h-1 overflow-hidden rounded-full bg-line">
        <div className="h-full bg-tone" style={{ width: `${100 * Math.min(share, 1)}%` }} />
      </div>
    </div>
  );
}

export function describeBusy({ share, builds }: BusyView): string {
  if (builds === 0) return 'No builds';
  return `${share < 0.01 ? '<1' : Math.round(100 * share)}% busy, ${plural(builds, 'build')}`;
}

export function BusyChart({ busy }: { busy: BusyView }): ReactNode {
  return (
    <div title={`Since ${formatMoment(Date.parse(busy.since))}`} className="w-38">
      <div aria-hidden className="flex h-6 items-end gap-px border-b border-line-strong">
        {busy.periods.map((share, period) => (
          <div
            key={period}
            className="flex-1 rounded-t-xs bg-link"
            style={{ height: share > 0 ? `max(2px, ${100 * share}%)` : 0 }}
          />
        ))}
      </div>
      <div className="truncate text-sm text-muted tabular-nums">{describeBusy(busy)}</div>
    </div>
  );
}
