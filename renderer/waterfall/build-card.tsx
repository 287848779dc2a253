import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { buildPath, buildsetPath } from '../api/paths.ts';
import { placePath } from '../build/place.ts';
import { matrixStatus } from '../builders/matrix-status.ts';
import { describeBuild } from '../ui/build-link.tsx';
import { ProgressBar, Remaining } from '../ui/progress.tsx';
import { RefName } from '../ui/ref-name.tsx';
import { buildStatus, type Status, StatusIcon, toneOf } from '../ui/status.tsx';
import { Duration } from '../ui/time.tsx';
import { type Card, endOf, latestOf } from './cards.ts';
import { HEADING_HEIGHT } from './column.tsx';
import { MIN_SEGMENT_HEIGHT, TEXT_LINE_HEIGHT, type BuildBox, type Segment } from './layout.ts';

interface Header extends Record<'name' | 'href' | 'label' | 'tooltip' | 'text', string> {
  status: Status;
  worker: string | null;
  eta: string | null;
}

function headerOf(card: Card): Header {
  const { build, column } = card;
  const { number, buildset, reason, worker, eta } = build;
  if (!card.isMatrix) {
    const link = { href: buildPath(build), label: describeBuild(build), tooltip: `${reason}, on ${worker}` };
    const text = `#${number}${build.stopping ? ' stopping' : ''}`;
    return {
      ...link,
      name: `Build ${number}`,
      text,
      status: buildStatus(build),
      worker,
      eta: build.stopping ? null : eta,
    };
  }
  const { status, text } = matrixStatus(latestOf(card));
  const link = { href: buildsetPath(buildset), label: `${column}, ${text}`, tooltip: reason };
  return { ...link, name: `Build set ${buildset}`, text, status, worker: null, eta: null };
}

export function BuildCard({ box }: { box: BuildBox }): ReactNode {
  const { build, top, height, headerHeight, lane, lanes, segments } = box;
  const { name, href, label, tooltip, text, status, worker, eta } = headerOf(box);
  return (
    <div
      style={{ top, height, left: `${(100 * lane) / lanes}%`, width: `${100 / lanes}%` }}
      className="absolute px-0.5"
    >
      <div
        role="group"
        aria-label={name}
        data-tone={toneOf(status)}
        className="@container h-full overflow-clip rounded-md bg-tone-soft ring-1 ring-tone-line hover:ring-tone"
      >
        <Link
          href={href}
          aria-label={label}
          title={tooltip}
          style={{ height: headerHeight, top: HEADING_HEIGHT }}
          className="sticky z-10 flex flex-col justify-center bg-tone-soft px-2 text-sm -outline-offset-2"
        >
          <div className="flex items-center gap-1.5">
            <StatusIcon status={status} />
            <span className="font-semibold whitespace-nowrap text-tone tabular-nums">{text}</span>
            <span className="truncate text-xs text-muted @max-[140px]:hidden">
              {[build.try && 'try', build.bisect && 'bisect', worker].filter(Boolean).join(' · ')}
            </span>
            <Timing since={build.startedAt} until={endOf(box)} eta={eta} />
          </div>
          {build.branch !== null && (
            <div className="flex pl-px text-xs text-muted">
              <RefName name={build.branch} />
            </div>
          )}
          <ProgressBar from={build.startedAt} eta={eta} />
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

/** One step in a build's card, or one build in a matrix's. Its links are not tab stops: the keyboard reaches steps on the build's page. */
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
        href={placePath(segment.build ?? build, { step })}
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
