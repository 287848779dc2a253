import type { PipelineOptions, RunsOnTarget } from '../model/pipeline.ts';
import { isObject, type Json, listOf } from '../model/workflow.ts';
import { matcher } from '../patterns/globs.ts';
import { asText } from './templates.ts';

/** The farm's labels for an evaluated `runs-on`, and the container that `runsOn` gives it, if any. */
export function targetOf(runsOn: Json, mapping: PipelineOptions['runsOn'] = {}): RunsOnTarget {
  const written = isObject(runsOn) ? [...listOf(runsOn.group), ...listOf(runsOn.labels)] : listOf(runsOn);
  const targets = written.map((each): RunsOnTarget => {
    const label = asText(each).toLowerCase();
    const mapped = Object.entries(mapping).find(([glob]) => matcher([glob.toLowerCase()])(label));
    return mapped?.[1] ?? { requires: usualLabels(label) };
  });
  return {
    requires: [...new Set(targets.flatMap(({ requires }) => requires))],
    container: targets.find(({ container }) => container)?.container,
  };
}

function usualLabels(label: string): string[] {
  if (label === 'self-hosted' || label === '') return [];
  const [, system] = /^(ubuntu|macos|windows)-/.exec(label) ?? [];
  if (system === undefined) return [label];
  return [system === 'ubuntu' ? 'linux' : system, ...(/-arm(64)?$/.test(label) ? ['arm64'] : [])];
}
