import assert from 'node:assert/strict';
import type { ProjectView } from '../../../main/model/views/results/project-status.ts';
import type { TestFarm } from '../../support/farm.ts';
import { type Figures, growth, printTable } from '../figures.ts';
import { median, repeat, timed } from '../measure.ts';
import { Api } from '../peers/http.ts';
import { startManyProjects } from './many-projects.ts';

const WIDGET = '/repositories/widget';
const FOUR_BUILDERS = ['lint', 'types', 'docs', 'package'].map((name) => `builder=widget-${name}`).join('&');

/** What each screen asks for when it opens. `failed` is a commit that failed. */
const screensWith = (failed: string): Record<string, string[]> => ({
  Projects: ['/projects', '/builders', '/repositories'],
  'Branches of a repository': ['/projects/widget', `${WIDGET}/refs`],
  'Commits of a repository': ['/projects/widget', `${WIDGET}/commits`],
  Commit: [`${WIDGET}/commits/${failed}?files=100`],
  'Waterfall of a repository': [`/waterfall?${FOUR_BUILDERS}`],
  'Grid of a repository': [`/grid?${FOUR_BUILDERS}`],
  'Headings for a branch': ['/builders?branch=main'],
});

/** The screens of projects, in a farm of five repositories, 50 builders and 200 branches. */
export async function projects(): Promise<void> {
  const farms: TestFarm[] = [];
  try {
    for (const builds of [10_000, 100_000]) farms.push(await startManyProjects(builds));
    const clients = await Promise.all(farms.map(clientOf));
    const columns: Figures[] = [{}, {}];
    for (const screen of Object.keys(clients[0].screens)) {
      // The two take turns, so that a slow spell of the machine falls on both.
      const rounds = await repeat(41, () =>
        repeat(clients.length, (at) => {
          const { api, screens } = clients[at];
          return timed(() => Promise.all(screens[screen].map((route) => api.text(route))));
        }),
      );
      columns.forEach(
        (figures, at) => (figures[`${screen} (ms)`] = median(rounds.map((round) => round[at]))),
      );
    }
    printTable({ '10,000 builds': columns[0], '100,000 builds': columns[1] }, growth);
  } finally {
    for (const farm of farms) await farm.dispose();
  }
}

async function clientOf(farm: TestFarm): Promise<{ api: Api; screens: Record<string, string[]> }> {
  const all = await farm.list<ProjectView>('/projects');
  assert.deepEqual(
    all.map(({ defaultBranch, refCounts }) => [defaultBranch?.state, refCounts.branch]),
    Array(5).fill(['passed', 40]),
  );
  const failed = all[0].commits.find(({ state }) => state === 'failed');
  assert(failed, 'No recent commit has failed.');
  const api = new Api(`${farm.url}/api/v1`, { authorization: `Bearer ${farm.token}` });
  return { api, screens: screensWith(failed.revision) };
}
