import { InvalidConfig } from '../config/invalid-config.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { LeftOut } from '../model/buildset.ts';
import { buildersNamed, type Farm } from '../model/farm.ts';
import { pipelineOfName } from '../model/pipeline.ts';
import { checkSecrets } from '../pipelines/plan-push.ts';
import type { Pipeline } from '../pipelines/read-pipeline.ts';
import { admit, type TryScheduler } from './admission.ts';
import { trySubject } from './obstacles.ts';
import { planAll, planLikePush, type TryContext, type TryPlan } from './plan-try.ts';
import { mayBuild, type Tried } from './plan-work.ts';

export interface BuilderChoice {
  /** Names of builders or of matrices. */
  readonly builders: readonly string[];
  readonly likePush?: boolean;
}

const LISTED_REASONS = 5;

/** The farm with the builders of one commit's pipeline. */
export function withPipeline(farm: Farm, pipeline?: Pipeline): Farm {
  return pipeline?.builders.size
    ? { ...farm, builders: new Map([...farm.builders, ...pipeline.builders]) }
    : farm;
}

interface Chosen {
  readonly builders: readonly string[];
  readonly leftOut: readonly LeftOut[];
  readonly scheduler: TryScheduler | undefined;
}

/** The builders that a try asks for. One that is named is never left out. */
export async function chooseBuilders(context: TryContext, choice: BuilderChoice): Promise<Chosen> {
  const { farm, work, schedulers } = context;
  const { repository, pipeline } = work;
  const { builders: wanted, likePush } = choice;
  if (likePush && wanted.length > 0)
    throw new UserError(
      'invalid',
      'A try like a push chooses its own builders. Name none, or do not ask for that.',
    );
  const usesPipeline = wanted.length === 0 || wanted.some((name) => pipelineOfName(name) === repository);
  if (usesPipeline && pipeline.errors.length > 0) throw new InvalidConfig([...pipeline.errors]);
  if (wanted.length > 0) {
    const builders = named(farm, work, wanted);
    return { builders, leftOut: [], scheduler: schedulers && admit(schedulers, builders) };
  }
  if (likePush || pipeline.files.length > 0)
    return chosenBy(await planLikePush(context), 'A push of this work would build nothing.');
  return chosenBy(await planAll(context), `No builder checks out ${repository}.`);
}

function named(farm: Farm, { repository, pipeline }: Tried, wanted: readonly string[]): string[] {
  const builders = wanted.flatMap((name) => {
    const found = buildersNamed(farm.builders, name);
    if (found.length === 0) throw missingEntry('builder', name, farm.builders.keys());
    return found;
  });
  const unsuitable = builders.find((name) => !mayBuild(farm, name, repository));
  if (unsuitable)
    throw new UserError(
      'invalid',
      `${unsuitable} does not check out ${repository}, so it would not see your work.`,
    );
  const errors = checkSecrets(pipeline, builders, farm, trySubject(repository));
  if (errors.length > 0) throw new InvalidConfig(errors);
  return [...new Set(builders)];
}

function chosenBy({ plan, leftOut, unable, errors, scheduler }: TryPlan, ifNoneIsWanted: string): Chosen {
  if (errors.length > 0) throw new InvalidConfig([...errors]);
  const builders = plan.flatMap(({ builder, isAsked }) => (isAsked ? builder : []));
  if (builders.length > 0) return { builders, leftOut: unable, scheduler };
  const reasons = [...leftOut].slice(0, LISTED_REASONS).map(([name, reason]) => ` ${name}: ${reason}.`);
  const complaint = unable.length > 0 ? 'No builder for this work can run in a try.' : ifNoneIsWanted;
  throw new UserError(
    'invalid',
    complaint + reasons.join('') + (leftOut.size > unable.length ? ' Name a builder to try.' : ''),
  );
}
