import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildDetail, PartView, StepView } from '../../main/model/views/builds/build.ts';
import { namedPath } from '../api/paths.ts';
import { plural } from '../format/text.ts';
import { TextLink } from '../ui/links.tsx';
import { buildStatus, StatusIcon, stepStatus, toneOf } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration, useNow } from '../ui/time.tsx';
import { placePath } from './place.ts';

interface Span {
  from: number;
  to: number;
}

/** What each worker of a split build did, and when. Each bar leads to its own log. */
export function PartsTimeline({ build, shown }: { build: BuildDetail; shown: StepView }): ReactNode {
  const isRunning = build.parts.some(({ finishedAt }) => finishedAt === null);
  const now = useNow();
  const ends = build.parts.map(({ finishedAt }) => (finishedAt ? Date.parse(finishedAt) : now));
  // The page's clock ticks once a second, so a step may have begun after it.
  const starts = build.parts.flatMap(({ steps }) =>
    steps.map(({ startedAt }) => (startedAt ? Date.parse(startedAt) : 0)),
  );
  const span = { from: Date.parse(build.startedAt), to: Math.max(...ends, ...starts) };
  const endedAt = isRunning ? null : new Date(span.to).toISOString();

  return (
    <section
      aria-label="Workers"
      className="grid max-h-52 shrink-0 grid-cols-[12rem_1fr] items-center gap-y-1 overflow-y-auto border-b py-2 pr-4 text-sm wide:grid-cols-[17rem_1fr]"
    >
      {build.parts.map((part) => (
        <Lane key={part.number} build={build} part={part} span={span} shown={shown} />
      ))}
      <div className="col-start-2 flex justify-between text-xs text-muted">
        <span>Start</span>
        <Duration from={build.startedAt} to={endedAt} />
      </div>
    </section>
  );
}

function Lane(props: { build: BuildDetail; part: PartView; span: Span; shown: StepView }): ReactNode {
  const { build, part, span, shown } = props;
  // The first part's earlier steps are the build's own.
  const earlier =
    part.number === 1
      ? build.steps.slice(
          0,
          build.steps.findIndex(({ name }) => name === build.splitStep),
        )
      : [];
  const steps = [...earlier, ...part.steps].filter(({ startedAt }) => startedAt !== null);
  const hasFailed =
    part.result === 'success' && part.steps.some(({ result, files }) => files && result === 'failure');
  const status = hasFailed ? 'failure' : buildStatus(part);
  const name = part.instance === null ? part.worker : `${part.worker}/${part.instance}`;

  return (
    <div
      role="group"
      aria-label={`${name}, ${status}`}
      className="col-span-2 grid grid-cols-subgrid items-center"
    >
      <div className="flex min-w-0 items-center gap-2 pr-3 pl-5">
        <StatusIcon status={status} />
        <span title={name} className="truncate font-medium">
          <TextLink href={namedPath('workers', part.worker)}>{name}</TextLink>
        </span>
        {part.files > 0 && <span className="shrink-0 text-muted">{plural(part.files, 'file')}</span>}
        {part.text && <Line text={part.text} className="min-w-10 flex-1 text-muted" />}
      </div>
      <div className="relative h-6 rounded bg-canvas">
        {steps.map((step) => (
          <Bar
            key={step.name}
            path={placePath(build, { step: step.name })}
            step={step}
            span={span}
            current={step === shown}
          />
        ))}
      </div>
    </div>
  );
}

function Bar({
  path,
  step,
  span,
  current,
}: {
  path: string;
  step: StepView;
  span: Span;
  current: boolean;
}): ReactNode {
  const percentAt = (time: string | null): number =>
    Math.min(
      (100 * ((time ? Date.parse(time) : span.to) - span.from)) / Math.max(span.to - span.from, 1),
      100,
    );
  const left = percentAt(step.startedAt);
  const status = stepStatus(step);
  const label = step.files === null ? step.name.replace(/ \(part \d+\)$/, '') : plural(step.files, 'file');
  const description = [step.name, step.files !== null && label, status, step.text].filter(Boolean).join(', ');
  return (
    <Link
      href={path}
      replace
      title={description}
      aria-label={description}
      aria-current={current ? 'step' : undefined}
      data-tone={step.files === null && status === 'success' ? 'neutral' : toneOf(status)}
      style={{ left: `${left}%`, width: `calc(${percentAt(step.finishedAt) - left}% - 1px)` }}
      className={clsx(
        '@container absolute inset-y-0 min-w-1 overflow-hidden rounded-sm border border-tone/40 bg-tone/15 text-xs leading-5.5 whitespace-nowrap hover:bg-tone/25',
        current && 'z-10 outline-2 outline-link',
      )}
    >
      <span className="hidden truncate px-1.5 @min-[3rem]:block">{label}</span>
    </Link>
  );
}
