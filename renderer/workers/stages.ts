import type { WorkerView } from '../../main/model/views/workers/worker.ts';
import type { Status } from '../ui/status.tsx';

type ConnectionState = Pick<WorkerView, 'state' | 'stage' | 'error' | 'asksFor'>;

const TITLES: Record<NonNullable<WorkerView['stage']>, string> = {
  reach: 'Reach the host',
  fingerprint: 'Check its fingerprint',
  signIn: 'Sign in',
  agent: 'Start the agent',
};

export function stagesOf(worker: ConnectionState): { title: string; status: Status; isCurrent: boolean }[] {
  const current = worker.state === 'online' ? Infinity : Object.keys(TITLES).indexOf(worker.stage ?? 'reach');
  return Object.values(TITLES).map((title, index) => ({
    title,
    status: index < current ? 'success' : index > current ? 'pending' : statusOf(worker),
    isCurrent: index === current,
  }));
}

/** The status of a stage. A failure stays shown while the master retries. */
function statusOf({ state, error, asksFor }: ConnectionState): Status {
  if (error === null) return 'running';
  return state === 'untrusted' || asksFor ? 'waiting' : 'failure';
}
