import type { BuilderDefinition, Farm, Properties } from '../../model/farm.ts';
import { placementOf } from '../../model/machine-name.ts';
import { defaultsOf } from '../../model/parameter.ts';
import { policyOf } from '../../model/policy.ts';
import { tagNameOf } from '../../model/source/tag.ts';
import type { SourcedProperties } from '../../store/builds/builds.ts';
import type { Queued } from '../merge.ts';

/** The parts of a batch that properties come from. */
interface Batch {
  readonly builder: BuilderDefinition;
  readonly lead: Pick<Queued, 'request' | 'buildset' | 'outputs'>;
  readonly members: readonly Pick<Queued, 'buildset'>[];
}

const LISTED_REASONS = 3;

/** The properties with which a batch would start on a machine. Each level overrides those before it. */
export function startingProperties(
  farm: Farm,
  batch: Batch,
  machine: string,
  number: number,
): SourcedProperties {
  const { buildset, outputs } = batch.lead;
  const origin = buildset.parentStep === null ? 'force' : 'trigger';
  const { worker, instance } = placementOf(machine);
  const policy = policyOf(buildset);
  // A try on top of a tag is no build of that tag.
  const tag = policy.belongsToRef ? tagNameOf(buildset.branch) : undefined;
  return {
    ...from(origin, buildset.properties),
    ...from('farm', farm.properties),
    ...from('default', defaultsOf(batch.builder.parameters)),
    ...from('scheduler', buildset.schedulerProperties),
    ...from('worker', farm.workers.get(worker)?.properties ?? {}),
    ...from('builder', batch.builder.properties),
    ...from(origin, overridesOf(batch)),
    ...outputs,
    ...from('build', {
      buildername: batch.builder.name,
      buildnumber: number,
      workername: worker,
      ...(instance !== null && { instance }),
      // A bisection has no scheduler, so it gets the scheduler's name from the build that it repeats.
      scheduler: buildset.scheduler ?? buildset.schedulerProperties.scheduler ?? '',
      reason: reasonOf(batch),
      owner: buildset.owner ?? '',
      ...policy.properties,
      ...(tag !== undefined && { tag }),
      branch: buildset.branch ?? '',
      revision: buildset.revision ?? '',
    }),
  };
}

/**
 * The forced properties that override what `farm.yaml` sets. A builder that was not asked for, but is needed, lets
 * only its own parameters do so: the right to force one builder gives no right to change what another runs.
 */
function overridesOf({ builder, lead: { request, buildset } }: Batch): Properties {
  if (request.isAsked) return buildset.properties;
  const declared = new Set(builder.parameters.map(({ name }) => name));
  return Object.fromEntries(Object.entries(buildset.properties).filter(([name]) => declared.has(name)));
}

function from(source: string, values: Properties): SourcedProperties {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value, source }]));
}

export function reasonOf({ members }: Batch): string {
  const reasons = [...new Set(members.map(({ buildset }) => buildset.reason))];
  const rest = reasons.length > LISTED_REASONS ? [`and ${reasons.length - LISTED_REASONS} more`] : [];
  return [...reasons.slice(-LISTED_REASONS), ...rest].join('; ');
}
