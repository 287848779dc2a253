import { z } from 'zod';
import { period, reference, text } from '../model/options.ts';
import { defineScheduler } from '../sdk/scheduler.ts';
import { inWords } from '../text/durations.ts';

export const periodic = defineScheduler({
  options: z
    .object({
      periodicBuildTimer: period().describe('The time between builds. The first build starts at once.'),
      repository: reference('repository')
        .optional()
        .describe('The repository to build. It is required if the farm has several.'),
      branch: text()
        .optional()
        .describe("The branch to build. Without it, the repository's default branch is built."),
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
