import type { PlannedBuild } from '../../main/model/views/builds/build.ts';
import { buildName } from '../format/text.ts';
import type { Status } from '../ui/status.tsx';

const UNFINISHED = {
  blocked: 'pending',
  queued: 'waiting',
  building: 'running',
  finished: 'skipped',
} as const;

/** What follows "not run here:" in the reason for skipping a workflow's job. Undefined for any other text. */
export function whyNotRunHere(text: string): string | undefined {
  return /^not run here: (.*)/s.exec(text)?.[1];
}

export function plannedStatus({ state, result, stopping }: PlannedBuild): Status {
  return result ?? (stopping ? 'stopping' : UNFINISHED[state]);
}

/** A planned build's state in one line. `waitsFor` holds the queue's reasons why its request is waiting. */
export function describePlanned(planned: PlannedBuild, waitsFor: readonly string[] = []): string {
  const { state, result, text, build, reusedFrom } = planned;
  if (reusedFrom) return `reused from ${buildName(reusedFrom)}`;
  if (state === 'queued' && !text)
    return waitsFor.length > 0 ? `queued: ${waitsFor.join('; ')}` : 'about to start';
  if (whyNotRunHere(text) !== undefined) return text;
  if (result !== null && !build) return text ? `${result}: ${text}` : `${result} before it started`;
  return text || plannedStatus(planned);
}
