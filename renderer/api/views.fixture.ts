import type { WaterfallView } from '../../main/model/views/builds/activity.ts';
import type { StepView } from '../../main/model/views/builds/build.ts';
import type { ChangeView } from '../../main/model/views/starting/change.ts';

type Build = WaterfallView['builds'][number];

const EPOCH = Date.parse('2026-03-02T09:00:00.000Z');

export function ms(seconds: number): number {
  return EPOCH + seconds * 1000;
}

export function at(seconds: number): string {
  return new Date(ms(seconds)).toISOString();
}

function outcome(end: number | null): Pick<Build, 'finishedAt' | 'result'> {
  return end === null ? { finishedAt: null, result: null } : { finishedAt: at(end), result: 'success' };
}

export function aStep(
  name: string,
  start: number,
  end: number | null,
  rest: Partial<StepView> = {},
): StepView {
  return {
    name,
    type: 'shell',
    state: end === null ? 'running' : 'finished',
    text: '',
    waitingSince: null,
    waitedFor: '',
    startedAt: at(start),
    eta: null,
    logs: [],
    links: [],
    tests: { passed: 0, failed: 0, skipped: 0 },
    diagnostics: { errors: 0, warnings: 0, notices: 0 },
    triggered: [],
    commit: null,
    ...outcome(end),
    ...rest,
  };
}

export function aBuild(number: number, start: number, end: number | null, rest: Partial<Build> = {}): Build {
  return {
    builder: 'full',
    number,
    buildset: number,
    worker: 'here',
    text: '',
    reason: 'forced',
    branch: null,
    revision: null,
    submittedAt: at(start),
    waitedFor: '',
    startedAt: at(start),
    eta: null,
    tests: { passed: 0, failed: 0, skipped: 0 },
    steps: [aStep('make', start, end)],
    ...outcome(end),
    ...rest,
  };
}

export function aChange(id: number, received: number): ChangeView {
  return {
    id,
    repository: 'widget',
    who: 'dev@example.org',
    revision: null,
    branch: 'main',
    category: null,
    files: [],
    fileCount: 0,
    comments: `Change ${id}`,
    commentsLength: `Change ${id}`.length,
    when: at(received),
    receivedAt: at(received),
  };
}
