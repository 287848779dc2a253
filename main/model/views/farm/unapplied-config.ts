import type { FarmView } from './farm.ts';
import { describePending } from './pending-config.ts';

type ConfigState = Pick<FarmView, 'configErrors' | 'configLoadedAt' | 'pendingConfig'>;

/** Says why the master may lack something that is written in `farm.yaml`. Undefined if the file is in use. */
function whyNotApplied({ configErrors, configLoadedAt, pendingConfig }: ConfigState): string | undefined {
  if (pendingConfig) return describePending(pendingConfig);
  if (configErrors.length === 0) return undefined;
  const effect = configLoadedAt === null ? 'none of it is in use' : 'its latest changes are not in use';
  return `farm.yaml has errors, so ${effect}. "headrace status" lists the errors.`;
}

/** `advice` is what to say after the statement if the file is in use, so that the entry is really missing. */
export function explainMissing(state: ConfigState, statement: string, advice = ''): string {
  return `${statement} ${whyNotApplied(state) ?? advice}`.trimEnd();
}
