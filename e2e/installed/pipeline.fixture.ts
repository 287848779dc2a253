import { join } from 'node:path';
import type { TestFarm } from '../support/farm.ts';
import { TestRepository } from '../support/git-repository.ts';

const PIPELINE = `
builders:
  build: { steps: [test -e .headrace.yaml] }
  test: { needs: build, steps: [echo tested] }
`;

/** Adds a project that has a pipeline by an installed command, and gives the status of its commit once it is built. */
export async function runPipeline(
  farm: TestFarm,
  headrace: (...args: string[]) => Promise<string>,
): Promise<string> {
  const origin = await TestRepository.create(join(farm.folder, 'widget'));
  const revision = await origin.commit({ '.headrace.yaml': PIPELINE });
  await headrace('project', 'add', origin.folder);
  return headrace('status', '--commit', revision, '--repository', 'widget', '--wait');
}

export const BOTH_PASSED = /widget\/build .*success[^]*widget\/test .*success/;
