import type { WorkerStatus } from '../../sdk/worker.ts';
import type { Backoff } from './backoff.ts';
import type { ManagedInstance } from './managed-instance.ts';

export type FleetStatus =
  WorkerStatus | { state: 'standby' } | { state: 'starting'; lastError: string | null };

/** The instance that stands for its worker: one that is online, or else one that may need the user's help. */
export function representativeOf(instances: readonly ManagedInstance[]): ManagedInstance | undefined {
  return (
    instances.find(({ status }) => status?.state === 'online') ??
    instances.find(({ status }) => status?.state === 'untrusted') ??
    instances.find(({ isEnding }) => !isEnding)
  );
}

export function statusOf(instances: readonly ManagedInstance[], backoff: Backoff): FleetStatus {
  const representative = representativeOf(instances);
  if (!representative) return backoff.status ?? { state: 'standby' };
  const { status, phase, lastError } = representative;
  if (status && (phase !== 'starting' || status.state === 'untrusted')) return status;
  const failure = backoff.status && `The last try failed: ${backoff.status.error}`;
  return { state: 'starting', lastError: lastError ?? failure ?? null };
}

/** Completes "worker NAME is …", for a build that waits for an instance. */
export function describeDelay(
  instances: readonly ManagedInstance[],
  backoff: Backoff,
  headroom: number,
): string {
  const starting = instances.find(({ phase }) => phase === 'starting');
  if (starting)
    return starting.lastError ? `starting an instance: ${starting.lastError}` : 'starting an instance';
  const failure = backoff.status?.error;
  if (failure) return `unable to start an instance: ${failure}`;
  if (instances.some(({ phase }) => phase === 'away')) return 'reconnecting to an instance';
  return headroom > 0 ? 'on standby' : 'stopping an instance, to start another';
}
