import type { PendingConfig } from './farm.ts';

/** Describes a pending farm.yaml for the command line, which has no "Apply now" button. */
export function describePending({ reason, appliesAt }: PendingConfig): string {
  const outlook = appliesAt === null ? 'It is not applied' : 'It is applied in a few seconds, if it stays so';
  return `farm.yaml ${reason}, and may be half written. ${outlook}. "headrace reconfig" applies it now.`;
}
