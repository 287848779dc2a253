import { buildLabel } from '../../model/build-label.ts';
import type { LockDefinition } from '../../model/farm.ts';
import type { ResourceShare } from '../../model/resource.ts';
import { toTime } from '../../model/views/fields.ts';
import { type LockView, MAX_LISTED_WAITERS, type RequestView } from '../../model/views/starting/queue.ts';
import { partyLabel } from '../../queue/dispatch/explain.ts';
import type { Line, Waiting } from '../../queue/dispatch/line.ts';
import { type Request, stateOf } from '../../store/queue/requests.ts';
import type { Store } from '../../store/store.ts';
import { referenceTo } from './history.ts';

export function presentRequest(
  store: Pick<Store, 'buildsets' | 'commits'>,
  request: Request,
  line: Line,
): RequestView {
  const { id, buildset, builder, priority } = request;
  const { reason, repository, branch, revision, kind, submittedAt } = store.buildsets.get(buildset);
  const state = stateOf(request);
  const waitsFor =
    state === 'queued'
      ? line.reasonsFor(id)
      : state === 'blocked' && request.unservable
        ? [request.unservable]
        : [];
  const waiting = line.ofRequest(id);
  return {
    id,
    buildset,
    builder,
    state,
    reason,
    repository,
    branch,
    revision,
    subject: store.commits.subjectOf({ repository, revision }),
    priority,
    bisect: kind === 'bisection',
    submittedAt: toTime(submittedAt),
    waitsFor,
    merge: state === 'queued' && waiting ? mergeOf(waiting) : null,
  };
}

function mergeOf({ candidate }: Waiting): RequestView['merge'] {
  const members = candidate.kind === 'batch' ? candidate.batch.members : [];
  const [first, second] = members;
  return first && second ? { first: first.request.id, requests: members.length } : null;
}

function limitInWords({ scope, maxCount, maxCountForWorker }: LockDefinition): string {
  if (scope === 'master') return `${maxCount} at a time in the whole farm`;
  const exceptions = Object.entries(maxCountForWorker)
    .filter(([, count]) => count !== maxCount)
    .map(([worker, count]) => `${count} on ${worker}`);
  return `${maxCount} at a time on each worker${exceptions.length > 0 ? `, but ${exceptions.join(', ')}` : ''}`;
}

export function presentLock(
  store: Pick<Store, 'builds' | 'holdings' | 'steps'>,
  lock: LockDefinition,
  line: Line,
): LockView {
  const useIn = (shares: readonly ResourceShare[]): ResourceShare | undefined =>
    shares.find(({ resource }) => resource.kind === 'lock' && resource.name === lock.name);

  const holders = store.holdings.all().flatMap(({ shares, step, worker, since, unconfirmed, ...holding }) => {
    const use = useIn(shares);
    if (!use) return [];
    const build = store.builds.get(holding.build);
    const label = buildLabel(build) + (step === null ? '' : `, step ${store.steps.get(step).name}`);
    return {
      label,
      build: referenceTo(build),
      worker,
      mode: use.mode,
      count: use.count,
      since: toTime(since),
      unconfirmed,
    };
  });

  const waiters = line.firstWaiters(lock.name, MAX_LISTED_WAITERS).flatMap(({ candidate }) => {
    const { options } = candidate.claim;
    const use = useIn(options.flatMap(({ shares }) => shares));
    if (!use) return [];
    const [worker = null, ...others] = new Set(options.map((option) => option.worker));
    const who =
      candidate.kind === 'batch'
        ? { build: null, since: candidate.batch.submittedAt }
        : {
            build: referenceTo(candidate.lockRequest.build),
            since: store.steps.get(candidate.lockRequest.step.id).waitingSince ?? 0,
          };
    const what = { worker: others.length === 0 ? worker : null, mode: use.mode, count: use.count };
    return { label: partyLabel(candidate), build: who.build, ...what, since: toTime(who.since) };
  });
  return { ...lock, limit: limitInWords(lock), holders, waiters, waiterCount: line.countWaiters(lock.name) };
}
