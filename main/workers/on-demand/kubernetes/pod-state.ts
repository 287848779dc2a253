import { z } from 'zod';

const cause = z.object({ reason: z.string().optional(), message: z.string().optional() });
const containerStatuses = z
  .array(
    z.object({ state: z.object({ waiting: cause.optional(), terminated: cause.optional() }).default({}) }),
  )
  .default([]);

export const pod = z.object({
  metadata: z.object({ name: z.string(), deletionTimestamp: z.string().nullish() }),
  status: cause
    .extend({
      phase: z.string().default('Pending'),
      conditions: z.array(cause.extend({ type: z.string(), status: z.string() })).default([]),
      initContainerStatuses: containerStatuses,
      containerStatuses,
    })
    .prefault({}),
});
type Pod = z.infer<typeof pod>;

/** Waiting does not cure these, and a start that fails says so sooner than one that times out. */
const FATAL_REASONS = new Set(['InvalidImageName', 'ErrImageNeverPull']);
/** Matches an image that does not exist. Other failures to pull, such as a registry's throttling, may be temporary. */
const NO_SUCH_IMAGE = /not found|manifest unknown|does not exist/i;

/** Why a pod is not running yet, if it is not. */
export function obstacleOf({ status }: Pod): string | undefined {
  if (status.phase === 'Running') return undefined;
  const unscheduled = status.conditions.find(
    ({ type, status }) => type === 'PodScheduled' && status === 'False',
  );
  return inWords(unscheduled ?? waitsOf(status)[0]) || status.phase;
}

/** Why a pod will run no builds any more, if so. */
export function endOf({ metadata, status }: Pod): string | undefined {
  if (metadata.deletionTimestamp) return 'the pod was deleted';
  if (status.phase === 'Succeeded' || status.phase === 'Failed')
    return inWords(status) || inWords(status.containerStatuses[0]?.state.terminated) || status.phase;
  return inWords(waitsOf(status).find(isFatal)) || undefined;
}

function isFatal({ reason = '', message = '' }: z.infer<typeof cause>): boolean {
  return (
    FATAL_REASONS.has(reason) ||
    (/^(ImagePullBackOff|ErrImagePull)$/.test(reason) && NO_SUCH_IMAGE.test(message))
  );
}

function waitsOf(status: Pod['status']): z.infer<typeof cause>[] {
  return [...status.initContainerStatuses, ...status.containerStatuses].flatMap(
    ({ state }) => state.waiting ?? [],
  );
}

function inWords({ reason, message }: z.infer<typeof cause> = {}): string {
  return [reason, message].filter(Boolean).join(': ');
}
