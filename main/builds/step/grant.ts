import { UserError } from '../../errors/user-error.ts';
import type { BuilderDefinition, Farm } from '../../model/farm.ts';
import { whySecretIsDenied } from '../../model/grant.ts';
import type { CheckoutRequest } from '../../sdk/step.ts';
import type { Buildset } from '../../store/queue/buildsets.ts';

// The checks on a pipeline's build while it runs. The pipeline's file was checked when it was read, but that cannot
// show what a plugin's step will ask for. They do not apply to the builders of `farm.yaml`.

/** Throws if the builder comes from a pipeline. `action` completes the sentence "A pipeline cannot". */
export function refuseInPipeline({ pipeline }: BuilderDefinition, action: string): void {
  if (pipeline)
    throw new UserError(
      'forbidden',
      `A pipeline cannot ${action}. Give that work to a builder of farm.yaml.`,
    );
}

/** The grant is checked against the ref that the build set names, which no step can change. */
export function checkSecretGrant(
  { pipeline }: BuilderDefinition,
  farm: Farm,
  buildset: Buildset,
  secret: string,
): void {
  const denial =
    pipeline && whySecretIsDenied(farm, { ...buildset, repository: pipeline.repository }, secret);
  if (denial) throw new UserError('forbidden', `${denial.charAt(0).toUpperCase()}${denial.slice(1)}.`);
}

/** A pipeline checks out its own repository, and its worker is never given that repository's password. */
export function grantedCheckout(definition: BuilderDefinition, request: CheckoutRequest): CheckoutRequest {
  if (!definition.pipeline) return request;
  const { repository } = definition.pipeline;
  if ((request.repository ?? repository) !== repository)
    refuseInPipeline(definition, 'check out another repository');
  return { ...request, repository, fetch: 'master' };
}
