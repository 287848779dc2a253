import { Fragment, type ReactNode } from 'react';
import type { PlannedBuild } from '../../main/model/views/builds/build.ts';
import { Section } from '../commit/section.tsx';
import { BuilderLink } from '../ui/links.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { whyNotRunHere } from './planned.ts';

/** The jobs that GitHub would have run and this farm does not, each with its whole reason. */
export function NotRunHere({ plan }: { plan: readonly PlannedBuild[] }): ReactNode {
  const reasons = new Map(
    plan.flatMap(({ builder, text }) => {
      const reason = whyNotRunHere(text);
      return reason === undefined ? [] : [[builder, reason] as const];
    }),
  );
  if (reasons.size === 0) return null;
  return (
    <Section title="Not run here">
      <dl className="grid max-h-72 grid-cols-[fit-content(45%)_minmax(0,1fr)] items-start gap-x-4 overflow-y-auto">
        {Array.from(reasons, ([builder, reason]) => (
          <Fragment key={builder}>
            <dt className="flex h-6 min-w-0 items-center gap-1.5">
              <StatusIcon status="skipped" />
              <BuilderLink name={builder} />
            </dt>
            <dd className="py-0.5 text-sm leading-5 text-muted">{reason}</dd>
          </Fragment>
        ))}
      </dl>
    </Section>
  );
}
