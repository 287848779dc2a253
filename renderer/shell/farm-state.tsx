import type { ReactNode } from 'react';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { FarmView } from '../../main/model/views/farm/farm.ts';
import { call } from '../api/http.ts';
import { useList } from '../api/queries.ts';
import { PauseButton } from '../commands/pause-button.tsx';
import { plural } from '../format/text.ts';
import { isFailure, type Status, StatusIcon } from '../ui/status.tsx';

interface Fact {
  status: Status;
  text: string;
}

function describeFarm(
  { paused, databaseError, configErrors, configLoadedAt }: FarmView,
  builders: BuilderView[],
  brokenPipelines: number,
): Fact[] {
  if (databaseError) return [{ status: 'failure', text: 'The farm has stopped' }];
  // The farm then has no builders, whatever it has built before.
  if (configErrors.length > 0 && !configLoadedAt)
    return [{ status: 'failure', text: 'farm.yaml has errors' }];
  const unfinished = builders.flatMap((builder) => builder.running);
  const stopping = unfinished.filter((build) => build.stopping).length;
  const running = unfinished.length - stopping;
  const failing = builders.filter((builder) => isFailure(builder.lastResult)).length;

  const facts: Fact[] = [];
  if (paused) facts.push({ status: 'waiting', text: 'The farm is paused' });
  if (running > 0) facts.push({ status: 'running', text: `${plural(running, 'build')} running` });
  if (stopping > 0) facts.push({ status: 'stopping', text: `${plural(stopping, 'build')} stopping` });
  if (brokenPipelines > 0)
    facts.push({ status: 'failure', text: `${plural(brokenPipelines, 'pipeline')} with errors` });
  if (failing > 0) facts.push({ status: 'failure', text: `${plural(failing, 'builder')} failing` });
  else if (brokenPipelines === 0 && builders.some((builder) => builder.lastResult))
    facts.push({ status: 'success', text: 'Nothing failing' });
  return facts.length > 0 ? facts : [{ status: 'pending', text: 'No builds yet' }];
}

export function FarmState({ farm, builders }: { farm: FarmView; builders: BuilderView[] }): ReactNode {
  const broken = useList('repositories').data?.filter(({ hasPipelineErrors }) => hasPipelineErrors) ?? [];
  return (
    <div className="flex flex-col gap-2.5 border-t p-3">
      <div role="status" aria-label="State of the farm" className="flex flex-col gap-1 px-1.5 text-sm">
        {describeFarm(farm, builders, broken.length).map(({ status, text }) => (
          <p key={text} className="flex items-center gap-2">
            <StatusIcon status={status} />
            {text}
          </p>
        ))}
      </div>
      <PauseButton run={(verb) => call(`POST /farm/${verb}`)} name="the farm" paused={farm.paused} />
    </div>
  );
}
