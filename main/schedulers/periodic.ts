import { z } from 'zod';
import { period, reference, text } from '../model/options.ts';
import { defineScheduler } from '../sdk/scheduler.ts';
import { inWords } from '../text/durations.ts';

export const periodic = defineScheduler({
  options: z
    .object({
      periodicBuildTimer: period().describe('It builds at once, and then after each interval.'),
      repository: reference('repository').optional().describe('Needed if the farm has several.'),
      branch: text().optional().describe('The default branch by default.'),
    })
    .describe('Builds at an interval.'),
  summary: ({ periodicBuildTimer }) => `Every ${inWords(periodicBuildTimer * 1000)}`,
  source: ({ repository, branch }) => ({ repository, branches: branch === undefined ? [] : [branch] }),

  initialState: (): { lastRun: number | null } => ({ lastRun: null }),

  correctTimes({ state, now }) {
    state.lastRun &&= Math.min(state.lastRun, now);
  },

  nextRun: ({ lastRun }, { periodicBuildTimer }) =>
    lastRun === null ? 0 : lastRun + periodicBuildTimer * 1000,

  onTimer(scheduler) {
    const { repository, branch } = scheduler.options;
    scheduler.state.lastRun = scheduler.now;
    scheduler.submit({ repository, branch, reason: 'periodic build' });
  },
});
