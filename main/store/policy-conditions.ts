import { buildKinds, type Policy, policyOf } from '../model/policy.ts';

/** A condition on builds or sets, for a consequence that does not depend on trust. */
function kindsWith(consequence: keyof Policy): string {
  const kinds = buildKinds.filter((kind) => policyOf({ kind, trust: 'trusted' })[consequence]);
  return `kind IN (${kinds.map((kind) => `'${kind}'`).join(', ')})`;
}

/**
 * A condition on builds. The `verdicts` indexes repeat its list of kinds word for word, so a change of that policy
 * needs a migration.
 */
export const COUNTS_FOR_STATUS = `${kindsWith('countsForStatus')} AND NOT hasUnknownSource`;
export const BELONGS_TO_REF = kindsWith('belongsToRef');
export const STARTS_DEPENDENTS = kindsWith('startsDependents');
