import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import type { TestFarm } from '../support/farm.ts';
import { processesUnder } from '../support/processes.ts';
import { auditGraphs } from './audit-graphs.ts';
import { auditSplits } from './audit-splits.ts';
import type { SubmittedSets } from './submitted-sets.ts';
import { expectedOutput, PRINTING_STEPS } from './workload.ts';

const MOST_ATTEMPTS = 4;

/** Checks what docs/farm/reliability.md promises, on a farm that has finished its work, and stops that farm. */
export async function audit(farm: TestFarm, sets: SubmittedSets, baseDirs: readonly string[]) {
  const builds = await allBuilds(farm);
  const builtSets = new Set(builds.map(({ buildset }) => buildset));
  expect(
    sets.acknowledged.filter((id) => !builtSets.has(id)),
    'sets that were never built',
  ).toEqual([]);
  const byRequest = Map.groupBy(builds, ({ buildset, builder }) => `${builder} in set ${buildset}`);
  for (const [request, attempts] of byRequest) {
    const results = attempts.map(({ result }) => result).reverse();
    const isExhausted = results.length === MOST_ATTEMPTS && results.at(-1) === 'retry';
    expect(results.slice(0, isExhausted ? undefined : -1), request).toEqual(
      results.filter((result) => result === 'retry'),
    );
    expect(results.at(-1) !== 'retry' || isExhausted, `${request} was tried again`).toBe(true);
  }

  let checkedLogs = 0;
  let restored = 0;
  for (const build of builds.filter(({ result }) => result !== 'retry')) {
    const label = `${build.builder}-${build.number}`;
    const { children, steps } = await farm.show(build);
    restored += steps.filter(({ text }) => text.startsWith('restored from the cache')).length;
    const hasLostChild = children.at(-1)?.result === 'retry';
    const isBroken = build.builder === 'fragile' && sets.broken.has(build.buildset);
    expect(build.result, `${label}: ${build.text}`).toBe(hasLostChild || isBroken ? 'failure' : 'success');
    for (const step of PRINTING_STEPS[build.builder]) {
      const isExact = (await farm.text(build, step)) === expectedOutput(`${label}-${step}`);
      expect(isExact, `the log of ${label}-${step} is exact`).toBe(true);
      checkedLogs += 1;
    }
  }

  const problems = await farm.list<ProblemView>('/problems');
  expect(
    problems.filter(({ step }) => step !== 'break'),
    'problems',
  ).toEqual([]);

  const linesOf = async (name: string) =>
    (await readFile(join(farm.home, name), 'utf8').catch(() => '')).split('\n').filter(Boolean);
  const startsInOrder = await linesOf('starts');
  const starts = startsInOrder.toSorted();
  expect(
    starts.filter((start, index) => start === starts[index - 1]),
    'commands that started twice',
  ).toEqual([]);
  expect(await linesOf('violations')).toEqual([]);
  const graphFigures = await auditGraphs(farm, sets, builds, startsInOrder);
  const splitFigures = await auditSplits(farm, builds, await linesOf('split-starts'));

  await farm.stop();
  const database = new Sqlite(join(farm.home, 'headrace.db'));
  expect(database.pragma('integrity_check', { simple: true })).toBe('ok');
  expect(database.pragma('foreign_key_check')).toEqual([]);
  database.close();
  await expect.poll(() => processesUnder(farm.folder)).toEqual([]);
  for (const baseDir of baseDirs) {
    const files = await readdir(join(baseDir, '.headrace'), { recursive: true });
    expect(files.filter((file) => file.includes('spool/'))).toEqual([]);
    for (const file of files.filter((each) => each.endsWith('daemon.log'))) {
      expect(await readFile(join(baseDir, '.headrace', file), 'utf8'), 'crashes').toBe('');
    }
  }

  const retried = builds.filter(({ result }) => result === 'retry').length;
  return {
    requests: byRequest.size,
    builds: builds.length,
    retried,
    commands: starts.length,
    checkedLogs,
    restored,
    ...graphFigures,
    ...splitFigures,
  };
}

/** Newest first. */
async function allBuilds(farm: TestFarm): Promise<BuildView[]> {
  const builds: BuildView[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: Page<BuildView> = await farm.client.get(`/builds?limit=200${cursor && `&cursor=${cursor}`}`);
    builds.push(...page.items);
    cursor = page.next;
  }
  return builds;
}
