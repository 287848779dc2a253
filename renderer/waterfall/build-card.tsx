import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { buildPath } from '../api/paths.ts';
import { placePath } from '../build/place.ts';
import { pullRequestName } from '../format/text.ts';
import { describeBuild } from '../ui/build-link.tsx';
import { ProgressBar, Remaining } from '../ui/progress.tsx';
import { buildStatus, StatusIcon, toneOf } from '../ui/status.tsx';
import { Duration } from '../ui/time.tsx';
import { HEADING_HEIGHT } from './column.tsx';
import {
  BUILD_HEADER_HEIGHT,
  MIN_SEGMENT_HEIGHT,
  TEXT_LINE_HEIGHT,
  type BuildBox,
  type Segment,
} from './layout.ts';

export function BuildCard({
  box: { build, top, height, lane, lanes, segments },
}: {
  box: BuildBox;
}): ReactNode {
  const status = buildStatus(build);
  return (
    <div
      style={{ top, height, left: `${(100 * lane) / lanes}%`, width: `${100 / lanes}%` }}
      className="absolute px-0.5"
    >
      <div
        role="group"
        aria-label={`Build ${build.number}`}
        data-tone={toneOf(status)}
        className="@container h-full overflow-clip rounded-md bg-tone-soft ring-1 ring-tone-line hover:ring-tone"
      >
        <Link
          href={buildPath(build)}
          aria-label={describeBuild(build)}
          title={`${build.reason}, on ${build.worker}`}
          style={{ height: BUILD_HEADER_HEIGHT, top: HEADING_HEIGHT }}
          className="sticky z-10 flex items-center gap-1.5 bg-tone-soft px-2 text-sm -outline-offset-2"
        >
          <StatusIcon status={status} />
          <span className="font-semibold text-tone tabular-nums">#{build.number}</span>
          <span className="truncate text-xs text-muted @max-[140px]:hidden">
            {[build.try && 'try', build.bisect && 'bisect', pullRequestName(build.branch), build.worker]
              .filter(Boolean)
              .join(' · ')}
          </span>
          <Timing since={build.startedAt} until={build.finishedAt} eta={build.eta} />
          <ProgressBar from={build.startedAt} eta={build.eta} />
        </Link>
        {segments.map((segment, index) => (
          <SegmentRow key={segments.length - index} build={build} segment={segment} />
        ))}
      </div>
    </div>
  );
}

function Timing({ since, until, eta }: Pick<Segment, 'since' | 'until' | 'eta'>): ReactNode {
  return (
    <span className="ml-auto text-xs text-muted">
      {eta ? <Remaining eta={eta} /> : <Duration from={since} to={until} />}
    </span>
  );
}

/** One step in a build's card. Its links are not tab stops: the keyboard reaches steps on the build's page. */
function SegmentRow({ build, segment }: { build: BuildBox['build']; segment: Segment }): ReactNode {
  const { step, status, title, detail, logs, height } = segment;
  const spareLines = Math.floor((height - MIN_SEGMENT_HEIGHT) / TEXT_LINE_HEIGHT) - Math.min(logs.length, 1);

  return (
    <div
      style={{ height }}
      data-tone={toneOf(status)}
      className={clsx(
        'relative overflow-hidden border-t px-2 pt-0.5 text-xs',
        // Steps that passed recede, so that the eye goes to those that did not.
        status === 'success' ? 'bg-raised' : 'bg-tone-soft',
        status === 'waiting' && 'hatched',
      )}
    >
      <Link
        href={placePath(build, { step })}
        tabIndex={-1}
        title={detail ? `${title}: ${detail}` : title}
        className="group block after:absolute after:inset-0"
      >
        <div className="flex items-center gap-1.5 pl-px">
          <StatusIcon status={status} size={12} />
          <span className="truncate">
            <span className="group-hover:underline">{title}</span>{' '}
            {spareLines === 0 && <span className="ml-0.5 text-muted">{detail}</span>}
          </span>
          <Timing {...segment} />
        </div>
        {spareLines > 0 && (
          <div
            style={{ WebkitLineClamp: spareLines }}
            className="line-clamp-1 pl-4.75 break-words text-muted"
          >
            {detail}
          </div>
        )}
      </Link>
      <div className="relative flex w-fit max-w-full gap-2 pl-4.75">
        {logs.map((log) => (
          <Link
            key={log}
            href={placePath(build, { step, log })}
            tabIndex={-1}
            className="truncate text-link hover:underline"
          >
            {log}
          </Link>
        ))}
      </div>
    </div>
  );
}
