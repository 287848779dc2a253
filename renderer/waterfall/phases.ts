import type { StepView } from '../../main/model/views/builds/build.ts';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { nameWithin } from '../activity/columns.ts';
import { MAIN_LOG } from '../build/place.ts';
import { waitedInQueue } from '../build/waiting.ts';
import { byUrgency } from '../builders/matrix-status.ts';
import { buildStatus, isFailure, stepStatus, type Status } from '../ui/status.tsx';
import { type Card, latestOf } from './cards.ts';
import type { Timeline } from './use-timeline.ts';

/** A stretch of a build: its wait in the queue, a step's wait for locks, or a step's run. In a matrix's card it is a whole build. */
export interface Phase {
  build?: BuildReference;
  step?: string;
  status: Status;
  title: string;
  detail: string;
  /** How many lines the detail needs. With 0, it uses whatever height there is. */
  lines: number;
  /** The names of the step's logs other than the main one. */
  logs: string[];
  since: string;
  until: string | null;
  eta: string | null;
}

const WAIT = { status: 'waiting', lines: 2, logs: [], eta: null } satisfies Partial<Phase>;

/** A larger matrix lists only its most urgent builds, though its header counts them all. */
const MOST_OF_MATRIX = 12;

export function phasesOfCard(card: Card, brief: boolean): Phase[] {
  if (!card.isMatrix) return phasesOf(card.build, brief);
  const listed = latestOf(card)
    .filter(({ result }) => !brief || result !== 'success')
    .sort(byUrgency)
    .slice(0, MOST_OF_MATRIX);
  return card.builds
    .filter((build) => listed.includes(build))
    .reverse()
    .map((build) => ({
      build,
      status: buildStatus(build),
      title: nameWithin(card.column, build.builder),
      detail: build.text,
      lines: !brief && isFailure(build.result) && build.text ? 1 : 0,
      logs: [],
      since: build.startedAt,
      until: build.finishedAt,
      eta: build.eta,
    }));
}

/** A build's phases, newest first. `brief` keeps only those that are running or did not pass, on one line each. */
export function phasesOf(build: Timeline['builds'][number], brief = false): Phase[] {
  const { waitedFor, submittedAt, startedAt } = build;
  const queued = { ...WAIT, title: 'queued', detail: waitedFor, since: submittedAt, until: startedAt };
  const phases = [...(waitedInQueue(build) ? [queued] : []), ...build.steps.flatMap(phasesOfStep)].reverse();
  if (!brief) return phases;
  return phases
    .filter(({ status, until }) => until === null || (status !== 'success' && status !== 'waiting'))
    .map((phase) => ({ ...phase, lines: 0, logs: [] }));
}

function phasesOfStep(step: StepView): Phase[] {
  const { name, text, result, waitingSince, startedAt, finishedAt, eta } = step;
  const phases: Phase[] = [];
  if (waitingSince) {
    const until = startedAt ?? finishedAt;
    const title = `${name} ${until ? 'waited' : 'waits'}`;
    phases.push({ ...WAIT, step: name, title, detail: step.waitedFor, since: waitingSince, until });
  }
  if (startedAt && result !== 'skipped') {
    const isNotable = result !== 'success' || step.tests.passed > 0;
    phases.push({
      step: name,
      status: stepStatus(step),
      title: name,
      detail: text,
      lines: isNotable && text ? 1 : 0,
      logs: step.logs.map((log) => log.name).filter((log) => log !== MAIN_LOG),
      since: startedAt,
      until: finishedAt,
      eta,
    });
  }
  return phases;
}
