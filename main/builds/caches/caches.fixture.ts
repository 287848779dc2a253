import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import type { BuildDetail } from '../../model/views/builds/build.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

/** A farm with the workers `left` and `right`, and a repository with the branches `main` and `topic` and a pull request. */
export async function farmWith(builders: Record<string, object>, top: object = {}, plugin = {}) {
  const farm = await BuildHarness.forTest(plugin);
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ lock: 'one\n' });
  for (const ref of ['refs/heads/topic', 'refs/pull/1/head'])
    await execa('git', ['-C', repository.folder, 'update-ref', ref, 'HEAD']);
  const worker = { type: 'local', allowUntrusted: true };
  await farm.start(
    JSON.stringify({
      repositories: { widget: { type: 'git', url: repository.folder, pollInterval: 0, pullRequests: true } },
      workers: { left: worker, right: worker },
      builders,
      ...top,
    }),
  );
  return { farm, repository };
}

export const PULL_REQUEST = { branch: 'refs/pull/1/head' };

/** The files of the master's store, or of a worker's. */
export function storedFiles(farm: BuildHarness, worker?: string, folder = 'objects'): string[] {
  const store = worker ? join(farm.home, 'workers', worker, '.caches') : join(farm.home, 'cache-store');
  return readdirSync(join(store, folder), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
}

export function stepOf(build: BuildDetail, name: string): BuildDetail['steps'][number] {
  return build.steps.find((step) => step.name === name);
}
