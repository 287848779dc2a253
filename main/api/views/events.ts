import type { Clock } from '../../concurrency/clock.ts';
import type { ChangeLimits } from '../../contract/change-limits.ts';
import type { FarmEvent, Notice } from '../../model/events.ts';
import { presentProblem } from '../../problems/present.ts';
import type { Dispatcher } from '../../queue/dispatch/dispatcher.ts';
import type { ReporterHost } from '../../reporters/reporter-host.ts';
import type { Store } from '../../store/store.ts';
import type { StoredEvent } from '../events/event-backlog.ts';
import { jsonPieces, type Lazy } from '../http/lazy-json.ts';
import {
  type BuildOutline,
  type HistoryStore,
  outlineBuild,
  presentBuildset,
  presentChange,
  presentLog,
  presentStep,
  referenceTo,
  withChanges,
} from './history.ts';
import type { Presenter } from './presenter.ts';
import { presentLock, presentRequest } from './waiting.ts';

interface EventDeps {
  readonly store: Store;
  readonly clock: Clock;
  readonly presenter: Presenter;
  readonly dispatcher: Pick<Dispatcher, 'freshLine'>;
  readonly reporters: Pick<ReporterHost, 'view'>;
}

/** Changes can be large and are never edited, so an event holds their ids, and each reader gets as much as it asked for. */
type WithChangeIds = { type: 'change'; change: number } | { type: 'build'; build: BuildOutline };
type EventOutline = Exclude<FarmEvent, { type: WithChangeIds['type'] }> | WithChangeIds;

/** Gives no event for something that is no longer in `farm.yaml`. */
export function presentNotice(
  { store, clock, presenter, dispatcher, reporters }: EventDeps,
  notice: Notice,
): EventOutline | undefined {
  const farm = presenter.definitions;
  const { type } = notice;
  switch (type) {
    case 'farm':
      return { type, farm: presenter.farm() };
    case 'repository':
      return ifDefined(presenter.polled.get(notice.name), (it) => ({
        type,
        repository: presenter.repository(it),
      }));
    case 'scheduler':
      return ifDefined(farm.schedulers.get(notice.name), (it) => ({
        type,
        scheduler: presenter.scheduler(it),
      }));
    case 'reporter':
      return ifDefined(farm.reporters.get(notice.name), ({ name }) => ({
        type,
        reporter: reporters.view(name),
      }));
    case 'worker':
    case 'missing':
      return ifDefined(farm.workers.get(notice.name), (it) => ({ type, worker: presenter.worker(it) }));
    case 'builder':
      return ifDefined(farm.builders.get(notice.name), (it) => ({ type, builder: presenter.builder(it) }));
    case 'lock':
      return ifDefined(farm.locks.get(notice.name), (it) => ({
        type,
        lock: presentLock(store, it, dispatcher.freshLine()),
      }));
    case 'request': {
      const line = dispatcher.freshLine();
      return ifDefined(store.requests.find(notice.id), (it) => ({
        type,
        request: presentRequest(store, it, line),
      }));
    }
    case 'problems':
      return { type, open: store.problems.countOpen() };
    case 'culprit':
      return {
        type,
        problems: notice.ids.map((id) => presentProblem(store, store.problems.get(id), clock.now())),
      };
    case 'change':
      return store.changes.exists(notice.id) ? { type, change: notice.id } : undefined;
    case 'buildset':
      return { type, buildset: presentBuildset(store, store.buildsets.get(notice.id)) };
    case 'build':
      return { type, build: outlineBuild(store, store.builds.get(notice.id)) };
    case 'step': {
      const step = store.steps.get(notice.id);
      return { type, build: referenceTo(store.builds.get(step.build)), step: presentStep(store, step) };
    }
    case 'log': {
      const log = store.logs.get(notice.id);
      const step = store.steps.get(log.step);
      return {
        type,
        build: referenceTo(store.builds.get(step.build)),
        step: step.name,
        log: presentLog(log),
      };
    }
  }
}

/** The JSON of an event for one reader. */
export function eventPieces(
  store: HistoryStore,
  { type, json }: StoredEvent,
  limits: ChangeLimits,
  redact: (json: string) => string,
): Iterable<string> {
  if (type !== 'change' && type !== 'build') return [redact(json)];
  const event = fillChanges(store, JSON.parse(json) as WithChangeIds, limits);
  return jsonPieces(event, (value) => redact(JSON.stringify(value)));
}

function fillChanges(store: HistoryStore, event: WithChangeIds, limits: ChangeLimits): Lazy<FarmEvent> {
  if (event.type === 'build') return { ...event, build: withChanges(store, event.build, limits) };
  const change = presentChange(store, event.change, limits);
  // Retention has deleted the change, so the reader is too far behind to be told what happened.
  return change ? { ...event, change } : { type: 'reset' };
}

function ifDefined<Value>(
  value: Value | undefined,
  present: (value: Value) => EventOutline,
): EventOutline | undefined {
  return value === undefined ? undefined : present(value);
}
