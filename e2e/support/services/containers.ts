import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TestFarm } from '../farm.ts';
import { FakeContainers } from './fake-containers.ts';

/** A worker's entry for the stand-in of Docker, and the containers that it has. */
export function dockerFor(farm: TestFarm) {
  const containers = new FakeContainers(join(farm.folder, 'docker'));
  const program = [
    process.execPath,
    fileURLToPath(new URL('./docker-cli.ts', import.meta.url)),
    containers.folder,
  ];
  return { containers, worker: { type: 'docker', image: 'node:22', program } };
}

/** A worker's entry for the stand-in of Kubernetes, and the pods of its namespace `ci`. */
export function kubernetesFor(farm: TestFarm) {
  const folder = join(farm.folder, 'kubernetes');
  const program = [process.execPath, fileURLToPath(new URL('./kubectl-cli.ts', import.meta.url)), folder];
  return {
    containers: new FakeContainers(join(folder, 'ci')),
    worker: { type: 'kubernetes', image: 'node:22', namespace: 'ci', program },
  };
}
