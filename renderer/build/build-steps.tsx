import { ListOrdered } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { BuildDetail, StepView } from '../../main/model/views/builds/build.ts';
import { Placeholder } from '../ui/placeholder.tsx';
import { ProgressBar, Remaining } from '../ui/progress.tsx';
import { StatusIcon, stepStatus } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { openingStep } from './opening-step.ts';
import { PartsTimeline } from './parts-timeline.tsx';
import { placePath, usePlace } from './place.ts';
import { StepOutput } from './step-output.tsx';

export function BuildSteps({ build }: { build: BuildDetail }): ReactNode {
  const place = usePlace();
  const all = [...build.steps, ...build.parts.flatMap(({ steps }) => steps)];
  const shown = all.find(({ name }) => name === place.step) ?? openingStep(build);
  if (!shown) return <Placeholder icon={ListOrdered} title="This build has no steps" />;

  return (
    <>
      {build.parts.length > 0 && <PartsTimeline build={build} shown={shown} />}
      <div className="flex min-h-0 flex-1">
        <nav
          aria-label="Steps"
          className="flex w-48 shrink-0 flex-col gap-px overflow-y-auto border-r p-2 wide:w-68"
        >
          {build.steps.map((step) => (
            <StepLink
              key={step.name}
              path={placePath(build, { step: step.name })}
              step={step}
              current={step === shown}
            />
          ))}
        </nav>
        <StepOutput key={shown.name} build={build} step={shown} />
      </div>
    </>
  );
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}

function StepLink({ path, step, current }: { path: string; step: StepView; current: boolean }): ReactNode {
  const status = stepStatus(step);
  const since = status === 'skipped' ? null : (step.startedAt ?? step.waitingSince);
  return (
    <Link
      ref={current ? reveal : undefined}
      href={path}
      replace
      aria-label={`${step.name}, ${status}`}
      aria-current={current ? 'step' : undefined}
      className="relative shrink-0 overflow-hidden rounded-md px-3 py-1.5 hover:bg-canvas aria-[current]:bg-hover"
    >
      <div className="flex items-center gap-2">
        <StatusIcon status={status} />
        <Line text={step.name} className={since ? 'flex-1 font-medium' : 'text-muted'} />
        <span className="text-xs text-muted">{since && <Duration from={since} to={step.finishedAt} />}</span>
      </div>
      <div className="flex gap-2 pl-5.5 text-sm text-muted">
        <Line text={[step.text, step.commit?.subject].filter(Boolean).join(' ')} className="flex-1" />
        <Remaining eta={step.eta} />
      </div>
      {step.startedAt && <ProgressBar from={step.startedAt} eta={step.eta} />}
    </Link>
  );
}
