import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';
import type { BuildView } from '../../main/model/views/build.ts';
import type { Page } from '../../main/model/views/fields.ts';
import type { TestFarm } from '../support/farm.ts';
import { processesUnder } from '../support/processes.ts';
import { expectedOutput, PRINTING_STEPS } from './workload.ts';

const MOST_ATTEMPTS = 4;

/** Checks what docs/reliability.md promises, on a farm that has finished its work, and stops that farm. */
export async function audit(farm: TestFarm, acknowledged: number[], baseDirs: readonly string[]) {
  const builds = await allBuilds(farm);
  const bySet = Map.groupBy(builds, ({ buildset }) => buildset);
  expect(
    acknowledged.filter((id) => !bySet.has(id)),
    'sets that were never built',
  ).toEqual([]);
  for (const [id, attempts] of bySet) {
    const results = attempts.map(({ result }) => result).reverse();
    const isExhausted = results.length === MOST_ATTEMPTS && results.at(-1) === 'retry';
    expect(results.slice(0, isExhausted ? undefined : -1), `set ${id}`).toEqual(
      results.filter((result) => result === 'retry'),
    );
  }

  let checkedLogs = 0;
  for (const build of builds.filter(({ result }) => result !== 'retry')) {
    const label = `${build.builder}-${build.number}`;
    const { children } = await farm.show(build);
    const hasLostChild = children.at(-1)?.result === 'retry';
    expect(build.result, `${label}: ${build.text}`).toBe(hasLostChild ? 'failure' : 'success');
    for (const step of PRINTING_STEPS[build.builder]) {
      const isExact = (await farm.text(build, step)) === expectedOutput(`${label}-${step}`);
      expect(isExact, `the log of ${label}-${step} is exact`).toBe(true);
      checkedLogs += 1;
    }
  }

  expect(await farm.list('/problems'), 'problems').toEqual([]);

  const linesOf = async (name: string) =>
    (await readFile(join(farm.home, name), 'utf8').catch(() => '')).split('\n').filter(Boolean);
  const starts = (await linesOf('starts')).sort();
  expect(
    starts.filter((start, index) => start === starts[index - 1]),
    'commands that started twice',
  ).toEqual([]);
  expect(await linesOf('violations')).toEqual([]);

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
  return { requests: bySet.size, builds: builds.length, retried, commands: starts.length, checkedLogs };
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
