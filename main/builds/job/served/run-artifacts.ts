import { createHash } from 'node:crypto';
import type { Build } from '../../../store/builds/builds.ts';
import type { JobRun } from '../job-run.ts';

/**
 * The artifacts of a workflow's run, which are those of its jobs in one build set. Each is a folder among its build's
 * artifacts. A name is given with the ids of the builds that have it, the newest last.
 */
export function artifactsOfRun({ context }: JobRun): [name: string, builds: number[]][] {
  const { store, build, definition } = context;
  const ids = store.requests
    .ofBuildset(build.buildset)
    .flatMap((request) => request.build ?? request.reusedFrom ?? []);
  const owners = [...new Set<Build['id']>([...ids, build.id])]
    .sort((one, other) => one - other)
    .flatMap((id) => store.artifacts.topFolders(id).map((name) => ({ name, id })))
    .filter(({ id }) => store.builds.definition(id).pipeline?.file === definition.pipeline?.file);
  return [...Map.groupBy(owners, ({ name }) => name)].map(([name, same]) => [name, same.map(({ id }) => id)]);
}

/** Stands in for GitHub's id, which only has to tell apart the artifacts of one run. */
export function artifactIdOf(name: string): string {
  return String(createHash('sha256').update(name).digest().readUIntBE(0, 6));
}
