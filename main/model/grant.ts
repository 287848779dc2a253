import { matcher } from '../patterns/globs.ts';
import type { BuilderDefinition, Farm } from './farm.ts';
import { ANY_WORKER, type PipelineOptions } from './pipeline.ts';
import { type Classified, policyOf } from './policy.ts';
import { isPullRequest } from './source/pull-request.ts';
import { tagNameOf } from './source/tag.ts';

// Whoever can push can write a pipeline, so it has only what `farm.yaml` grants to its repository.

/** A build set of a pipeline. */
export interface GrantSubject extends Classified {
  readonly repository: string;
  readonly branch: string | null;
}

/** The place in `farm.yaml` that grants something, for a message. */
export function grantPath(repository: string, option: keyof PipelineOptions): string {
  return `repositories.${repository}.pipeline.${option} in farm.yaml`;
}

/**
 * A builder with the workers that it may use at present, since a grant may have changed after its commit was read.
 * Undefined if its repository has no pipeline any more.
 */
export function withGrantedWorkers(
  builder: BuilderDefinition,
  farm: Pick<Farm, 'repositories' | 'workers'>,
): BuilderDefinition | undefined {
  if (!builder.pipeline) return builder;
  const grant = farm.repositories.get(builder.pipeline.repository)?.pipeline;
  if (!grant) return undefined;
  const granted = grant.workers ?? [...farm.workers.keys()];
  const takesAny = builder.workers.includes(ANY_WORKER);
  return {
    ...builder,
    workers: takesAny ? granted : builder.workers.filter((name) => granted.includes(name)),
  };
}

/** Why a build of a pipeline may not have a secret, with the remedy. Undefined if it may. */
export function whySecretIsDenied(
  { repositories }: Pick<Farm, 'repositories'>,
  subject: GrantSubject,
  secret: string,
): string | undefined {
  const { repository, branch } = subject;
  // A bisection names the ref that it searches, which may be a pull request.
  const policy = policyOf(isPullRequest(branch) ? { ...subject, kind: 'pullRequest' } : subject);
  if (!policy.matchesGrants || branch === null) {
    const label = policy.matchesGrants ? 'a build that names no branch' : policy.label;
    return `${label} gets no secret, so it cannot have "${secret}". Give the step "sideEffects: true" or a "doStepIf", or its builder a "when"`;
  }
  const { secrets = {} } = repositories.get(repository)?.pipeline ?? {};
  const tag = tagNameOf(branch);
  const [option, noun, name] =
    tag === undefined ? (['branches', 'branch', branch] as const) : (['tags', 'tag', tag] as const);
  const globs = (Object.hasOwn(secrets, secret) ? secrets[secret]?.[option] : undefined) ?? [];
  if (globs.length > 0 && matcher(globs)(name)) return undefined;
  return `the secret "${secret}" is not granted to the ${noun} ${name}. Add "${secret}: { ${option}: [${name}] }" to ${grantPath(repository, 'secrets')}`;
}
