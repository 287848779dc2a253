import { isFailure } from '../../main/model/result.ts';
import type { BuilderView } from '../../main/model/views/builds/builder.ts';
import type { FarmView } from '../../main/model/views/farm/farm.ts';
import type { ProjectView } from '../../main/model/views/results/project-status.ts';

export interface FarmSnapshot {
  readonly farm: FarmView;
  readonly builders: readonly BuilderView[];
  readonly projects: readonly ProjectView[];
}

export interface FarmStatus {
  /** Each state has an icon in resources/icons/tray. */
  readonly state: 'failing' | 'building' | 'offline' | 'passing' | 'idle';
  readonly summary: string;
}

const MOST_NAMED = 2;

/** The first state that applies to the farm. Failing comes before building, or a busy farm would never look red. */
export function statusOf(snapshot?: FarmSnapshot): FarmStatus {
  if (!snapshot) return { state: 'offline', summary: 'The master does not answer' };
  const { farm, builders, projects } = snapshot;
  const unreadable = projects.find(({ pipelineError }) => pipelineError);
  const failing = builders.filter(isFailing);
  const building = builders.filter((builder) => activityOf(builder) === 'building');
  const stopping = builders.filter((builder) => activityOf(builder) === 'stopping');
  const offline = builders.filter(({ state }) => state === 'offline');

  if (farm.databaseError) return { state: 'failing', summary: 'The database is lost or damaged' };
  if (farm.configErrors.length > 0) return { state: 'failing', summary: 'farm.yaml has errors' };
  if (unreadable) return { state: 'failing', summary: `The pipeline of ${unreadable.name} has errors` };
  if (failing.length > 0) return { state: 'failing', summary: `Failing: ${namesOf(failing)}` };
  if (building.length > 0) return { state: 'building', summary: `Building: ${namesOf(building)}` };
  if (stopping.length > 0) return { state: 'building', summary: `Stopping: ${namesOf(stopping)}` };
  if (farm.paused) return { state: 'idle', summary: 'The farm is paused' };
  if (offline.length > 0) return { state: 'offline', summary: `No worker online for ${namesOf(offline)}` };
  if (builders.some(({ lastResult }) => lastResult)) return { state: 'passing', summary: 'Nothing failing' };
  return { state: 'idle', summary: 'No builds yet' };
}

/** A builder's state, or "stopping" if all of its builds are being stopped. */
export function activityOf({ state, running }: BuilderView): BuilderView['state'] | 'stopping' {
  return state === 'building' && running.every(({ stopping }) => stopping) ? 'stopping' : state;
}

export function isFailing({ lastResult }: BuilderView): boolean {
  return lastResult !== null && isFailure(lastResult);
}

function namesOf(builders: readonly BuilderView[]): string {
  const names = builders.slice(0, MOST_NAMED).map(({ name }) => name);
  const rest = builders.length - names.length;
  return names.join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}
