import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { FoundPipeline, Grant } from '../../main/model/views/farm/project.ts';
import type { PushPlanView } from '../../main/model/views/starting/push-plan.ts';
import { call } from '../api/http.ts';
import { Heading } from '../configure/form/row.tsx';
import { FileErrors } from '../ui/file-errors.tsx';
import { lazily } from '../ui/lazily.tsx';
import { ErrorText } from '../ui/text.tsx';

const PushGraph = lazily(() => import('../pipelines/push-graph.tsx'));

/** A pipeline's graph, or else its errors. */
export function FoundBuilders({ plan }: { plan: PushPlanView }): ReactNode {
  if (plan.errors.length === 0) return <PushGraph plan={plan} />;
  return (
    <div data-tone="bad">
      <p className="text-tone">The pipeline has errors, so nothing is built until a commit corrects them.</p>
      <FileErrors className="mt-2 max-h-[28vh]" label="Pipeline errors" errors={plan.errors} />
    </div>
  );
}

interface JobsProps {
  url: string;
  found: FoundPipeline;
  grant: Grant;
  onChange: (grant: Grant) => void;
}

/** The jobs of a project's workflows: which of them run under the grant, and those that wait to be allowed. */
export function FoundJobs({ url, found, grant, onChange }: JobsProps): ReactNode {
  const { allow = [], workers } = grant;
  const { data: plan = found.plan, error } = useQuery({
    queryKey: ['project plan', url, allow, workers],
    queryFn: () => call('POST /projects/plan', { body: { url, pipeline: { allow, workers } } }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const running = plan.builders.filter(({ runs }) => runs).length;

  function toggle(job: string): void {
    const next = found.jobsToAllow
      .map(({ name }) => name)
      .filter((name) => allow.includes(name) !== (name === job));
    onChange({ ...grant, allow: next.length > 0 ? next : undefined });
  }

  return (
    <>
      <Heading
        aside={
          <p role="status" className="text-sm text-muted">
            {plan.errors.length === 0 &&
              `A push to ${plan.branch} runs ${running} of ${plan.builders.length}`}
          </p>
        }
      >
        Jobs
      </Heading>
      <FoundBuilders plan={plan} />
      {error && <ErrorText>{error.message}</ErrorText>}
      {found.jobsToAllow.length > 0 && (
        <>
          <Heading>Jobs to allow</Heading>
          <p className="text-sm text-muted">
            These could change your machines, or publish what GitHub publishes too. Each stays off until you
            tick it.
          </p>
          <div role="group" aria-label="Jobs to allow" className="flex flex-col gap-2">
            {found.jobsToAllow.map(({ name, reasons, hasSideEffects }) => (
              <label key={name} className="flex cursor-pointer gap-2 text-sm">
                <input
                  type="checkbox"
                  className="mt-0.5 size-3.5 shrink-0 accent-accent"
                  checked={allow.includes(name)}
                  onChange={() => toggle(name)}
                />
                <span className="flex min-w-0 flex-col break-words text-muted">
                  <span className="font-medium text-ink">{name}</span>
                  {reasons.map((reason) => (
                    <span key={reason}>{reason}</span>
                  ))}
                  {hasSideEffects && <span>it never runs in a try, a pull request or a bisection</span>}
                </span>
              </label>
            ))}
          </div>
        </>
      )}
      {plan.differences.length > 0 && (
        <>
          <Heading>What cannot work here</Heading>
          <ul aria-label="What cannot work here" className="flex flex-col gap-1 text-sm">
            {plan.differences.map(({ file, line, text }) => (
              <li key={`${file}:${line} ${text}`} className="break-words">
                <code className="mr-2 text-muted">
                  {file}:{line}
                </code>
                {text}
              </li>
            ))}
          </ul>
        </>
      )}
    </>
  );
}
