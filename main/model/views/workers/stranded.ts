import type { StrandedInstance } from '../farm/farm.ts';

export function describeStranded({ id, worker, error }: StrandedInstance): string {
  return `An instance of the removed worker ${worker} (${id}) may still be running. ${error}`;
}
