import { CircleDashed, CircleMinus, ExternalLink, FileText, Hourglass, Layers } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { BuildDetail, StepView } from '../../main/model/views/builds/build.ts';
import { buildsetPath } from '../api/paths.ts';
import { BuildLinks } from '../ui/build-link.tsx';
import { CommitLink } from '../ui/commit-link.tsx';
import { TextLink } from '../ui/links.tsx';
import { Placeholder } from '../ui/placeholder.tsx';
import { stepStatus } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { Duration } from '../ui/time.tsx';
import { Choice } from '../ui/toolbar.tsx';
import { MAIN_LOG, placePath, usePlace } from './place.ts';
import { StepLog } from './step-log.tsx';

interface StepProps {
  build: BuildDetail;
  step: StepView;
}

export function StepOutput({ build, step }: StepProps): ReactNode {
  const [, navigate] = useLocation();
  const chosen = usePlace().log ?? MAIN_LOG;
  const log = step.logs.find(({ name }) => name === chosen) ?? step.logs[0];

  return (
    <section aria-label={`Step ${step.name}`} className="flex min-w-0 flex-1 flex-col">
      <div className="flex max-h-28 min-h-10 shrink-0 flex-wrap items-center gap-x-3 gap-y-1 overflow-y-auto border-b py-1 pr-2 pl-4 text-sm">
        <h2 className="max-w-48 shrink-0 truncate font-semibold">{step.name}</h2>
        {step.commit && step.result === 'success' ? (
          <div className="flex min-w-0 flex-1 basis-24">
            <CommitLink {...step.commit} />
          </div>
        ) : (
          <Line text={step.text} className="flex-1 basis-24 text-muted" />
        )}
        {step.links.map(({ name, url }, index) => (
          <a
            key={index}
            href={url}
            target="_blank"
            rel="noreferrer"
            className="flex h-6 max-w-48 items-center gap-1 text-link hover:underline"
          >
            <span className="truncate">{name}</span>
            <ExternalLink size={12} />
          </a>
        ))}
        {log && step.logs.length > 1 && (
          <Choice
            label="Log"
            value={log.name}
            options={step.logs.map(({ name }) => ({ value: name, text: name }))}
            onChange={(name) => navigate(placePath(build, { step: step.name, log: name }), { replace: true })}
          />
        )}
      </div>
      {step.waitingSince && step.startedAt && (
        <p className="flex shrink-0 items-center gap-2 border-b px-4 py-1.5 text-sm text-muted">
          <Hourglass size={13} />
          <span className="min-w-0 break-words">
            Waited <Duration from={step.waitingSince} to={step.startedAt} /> for {step.waitedFor}
          </span>
        </p>
      )}
      {step.triggered.length > 0 && <Triggered build={build} step={step} />}
      {log ? <StepLog key={log.name} build={build} step={step} log={log} /> : <NoOutput step={step} />}
    </section>
  );
}

function Triggered({ build, step }: StepProps): ReactNode {
  return (
    <div className="flex shrink-0 flex-wrap items-center gap-x-3 border-b px-4 py-2 text-sm">
      <Layers size={13} className="text-muted" />
      {step.triggered.map((id) => (
        <TextLink key={id} href={buildsetPath(id)}>
          Build set {id}
        </TextLink>
      ))}
      <BuildLinks builds={build.children.filter((child) => child.step === step.name)} />
    </div>
  );
}

function NoOutput({ step }: { step: StepView }): ReactNode {
  switch (stepStatus(step)) {
    case 'pending':
      return <Placeholder icon={CircleDashed} title="Not started yet" />;
    case 'skipped':
      return <Placeholder icon={CircleMinus} title="Skipped" />;
    case 'waiting':
      return (
        <Placeholder
          icon={Hourglass}
          title="Waiting for locks"
          action={<TextLink href="/locks">See the locks</TextLink>}
        >
          {step.text}
        </Placeholder>
      );
    default:
      return (
        <Placeholder icon={FileText} title="No log">
          {step.text}
        </Placeholder>
      );
  }
}
