import { z } from 'zod';
import { flag, text } from '../model/options.ts';
import { defineScheduler } from '../sdk/scheduler.ts';
import { calendarOptions, errorIn, inCalendarWords, nextSlot, toCron } from './calendar.ts';
import { carry, changeFilterOptions, concerns, isImportant } from './change-filter.ts';

interface State {
  /** The schedule that `next` was worked out from. */
  schedule: string;
  next: number | null;
  changes: number[];
  hasImportant: boolean;
}

/** A clock that is corrected by less than this does not repeat the slot that has just been built. */
const SMALL_CORRECTION_MS = 60_000;

export const nightly = defineScheduler({
  options: z
    .object({
      ...calendarOptions,
      branch: text()
        .optional()
        .describe("The branch to build. Without it, the repository's default branch is built."),
      onlyIfChanged: flag().default(false).meta({
        common: true,
        description:
          'Skips a scheduled build unless the branch has had an important change since the last build.',
      }),
      ...changeFilterOptions,
    })
    .describe('Builds at set times.'),
  summary: (options) => inCalendarWords(options) + (options.onlyIfChanged ? ', if there are changes' : ''),
  source: ({ repository, branch }) => ({ repository, branches: branch === undefined ? [] : [branch] }),

  initialState: (): State => ({ schedule: '', next: null, changes: [], hasImportant: false }),
  holds: ({ changes }) => ({ changes }),

  check(options) {
    const message = errorIn(options);
    return message === undefined ? undefined : { option: 'cron', message };
  },

  onStart({ options, state, now }) {
    const schedule = `${toCron(options)} ${options.timeZone ?? ''}`;
    if (schedule !== state.schedule) Object.assign(state, { schedule, next: nextSlot(options, now) });
  },

  correctTimes({ options, state, now }) {
    const latest = nextSlot(options, now + SMALL_CORRECTION_MS);
    if (latest !== null && (state.next ?? Infinity) > latest) state.next = nextSlot(options, now);
  },

  onChange(scheduler, change) {
    const { options, state } = scheduler;
    const isOnBranch =
      options.branch === undefined ? change.onDefaultBranch : change.branch === options.branch;
    if (!isOnBranch || !concerns(options, change)) return;
    carry(state.changes, change);
    state.hasImportant ||= isImportant(scheduler, change);
  },

  nextRun: ({ next }) => next,

  onTimer(scheduler) {
    const { options, state, now } = scheduler;
    state.next = nextSlot(options, now);
    if (options.onlyIfChanged && !state.hasImportant) return;
    const { repository, branch } = options;
    scheduler.submit({ repository, branch, changes: state.changes, reason: 'scheduled build' });
    Object.assign(state, { changes: [], hasImportant: false });
  },
});
