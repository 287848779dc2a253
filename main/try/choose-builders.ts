import { InvalidConfig } from '../config/invalid-config.ts';
import { noSuch } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import { buildersNamed, type Farm, repositoriesOf } from '../model/farm.ts';
import { pipelineOfName } from '../model/pipeline.ts';
import { checkSecrets } from '../pipelines/plan-push.ts';
import { trySubject } from '../pipelines/plan-try.ts';
import type { Pipeline } from '../pipelines/read-pipeline.ts';
import { buildersOf, planAsTry, type Tried } from './plan-work.ts';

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

/** The builders that a try asks for. `farm` has those of the work's pipeline. */
export async function chooseBuilders(farm: Farm, work: Tried, choice: BuilderChoice): Promise<string[]> {
  const { repository, pipeline } = work;
  const { builders: wanted, likePush } = choice;
  if (likePush && wanted.length > 0)
    throw new UserError(
      'invalid',
      'A try like a push chooses its own builders. Name none, or do not ask for that.',
    );
  const usesPipeline = wanted.length === 0 || wanted.some((name) => pipelineOfName(name) === repository);
  if (usesPipeline && pipeline.errors.length > 0) throw new InvalidConfig([...pipeline.errors]);
  if (wanted.length > 0) return named(farm, work, wanted);
  if (likePush || pipeline.files.length > 0) return pushed(farm, work);
  const suitable = buildersOf(farm, repository);
  if (suitable.length === 0) throw new UserError('invalid', `No builder checks out ${repository}.`);
  return suitable;
}

function named(farm: Farm, { repository, pipeline }: Tried, wanted: readonly string[]): string[] {
  const builders = wanted.flatMap((name) => {
    const found = buildersNamed(farm.builders, name);
    if (found.length === 0) throw new UserError('missing', noSuch('builder', name, farm.builders.keys()));
    return found;
  });
  // A builder with no checkout of its own may still trigger those that have one.
  const unsuitable = builders.find((name) => {
    const repositories = repositoriesOf(farm, name);
    return repositories.length > 0 && !repositories.includes(repository);
  });
  if (unsuitable)
    throw new UserError(
      'invalid',
      `${unsuitable} does not check out ${repository}, so it would not see your work.`,
    );
  const errors = checkSecrets(pipeline, builders, farm, trySubject(repository));
  if (errors.length > 0) throw new InvalidConfig(errors);
  return [...new Set(builders)];
}

async function pushed(farm: Farm, work: Tried): Promise<string[]> {
  const { plan, leftOut, errors } = await planAsTry(farm, work);
  if (errors.length > 0) throw new InvalidConfig([...errors]);
  const builders = plan.flatMap(({ builder, isAsked }) => (isAsked ? builder : []));
  if (builders.length > 0) return builders;
  const reasons = [...leftOut].slice(0, LISTED_REASONS).map(([name, reason]) => ` ${name}: ${reason}.`);
  throw new UserError(
    'invalid',
    `A push of this work would build nothing.${reasons.join('')} Name a builder to try.`,
  );
}
