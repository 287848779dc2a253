import { expect } from 'vitest';
import { buildPath } from '../../main/client/client.ts';
import type { BuildView } from '../../main/model/views/builds/build.ts';
import type { TestFarm } from '../support/farm.ts';
import { SPLIT_FILES } from './workload.ts';

/** Checks that each file of each split build counts once, and was begun again only after its batch was lost. */
export async function auditSplits(farm: TestFarm, builds: readonly BuildView[], starts: readonly string[]) {
  const figures = { splits: 0, joined: 0, lostBatches: 0 };
  for (const build of builds.filter(({ builder, result }) => builder === 'shared' && result !== 'retry')) {
    const label = `${build.builder}-${build.number}`;
    const { parts, artifacts, tests } = await farm.show(build);
    const listed = await farm.list<{ name: string }>(`${buildPath(build)}/tests`);
    expect(listed.map(({ name }) => name).sort(), `the tests of ${label}`).toEqual(SPLIT_FILES);
    expect([tests.passed, artifacts], `the counts of ${label}`).toEqual([
      SPLIT_FILES.length,
      SPLIT_FILES.length,
    ]);
    const printed = (await farm.text(build, 'test')).match(/(?<=^ok - ).*/gm);
    expect(printed?.sort(), `the log of ${label}`).toEqual(SPLIT_FILES);
    expect(
      parts.filter(({ result }) => result === null),
      `unfinished parts of ${label}`,
    ).toEqual([]);

    const lost = parts
      .flatMap(({ steps }) => steps)
      .filter(({ files, result }) => files && result === 'retry');
    const allowed = lost.reduce((sum, { files }) => sum + files, SPLIT_FILES.length);
    const begun = starts.filter((start) => start.startsWith(`${label} `));
    expect(begun.length, `files that ${label} began`).toBeLessThanOrEqual(allowed);
    figures.splits += 1;
    figures.joined += parts.length - 1;
    figures.lostBatches += lost.length;
  }
  return figures;
}
