import { posix } from 'node:path';
import { noSuch } from '../../../errors/nearest-name.ts';
import { UserError } from '../../../errors/user-error.ts';
import { singleMatcher } from '../../../patterns/globs.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import { artifactsOf } from '../../files/artifact-end.ts';
import type { Origin } from '../../files/ends.ts';
import { runTransfer } from '../../files/transfer.ts';
import { runtimeOf } from '../../step/step-api.ts';
import type { JobRun } from '../job-run.ts';
import { absolutePath, reachablePath, workerFiles } from '../uses/job-paths.ts';
import { artifactIdOf, artifactsOfRun } from './run-artifacts.ts';
import type { ServedStep } from './served-step.ts';

export async function downloadArtifact(served: ServedStep): Promise<StepOutcome> {
  const { run, version } = served;
  for (const [input, own] of [
    ['run-id', 'github.run_id'],
    ['repository', 'github.repository'],
  ] as const) {
    if (served.text(input) && served.text(input) !== (await served.lookUp(own)))
      throw new UserError(
        'failed',
        `A job gets only the artifacts of its own run, and "${input}" names another. Upload them in a job that it needs.`,
      );
  }
  const folder = reachablePath(run, served.text('path'));
  const chosen = choose(served, await run.step.once('list artifacts', () => artifactsOfRun(run)));
  const isFlat =
    served.text('name') !== '' || served.flag('merge-multiple') || (version >= 5 && chosen.length === 1);

  for (const [name, builds] of chosen) {
    const transfer = { src: ['.'], dest: `${isFlat ? folder : posix.join(folder, name)}/` };
    // From version 4 a later upload replaces an earlier one of its name.
    for (const build of version < 4 ? builds : builds.slice(-1))
      await runTransfer(runtimeOf(run.step), transfer, filesOf(run, build, name), workerFiles(run));
  }
  served.setOutputs({ 'download-path': absolutePath(run, folder) });
  return { result: 'success', text: chosen.map(([name]) => name).join(', ') || 'no artifacts' };
}

function choose(served: ServedStep, all: [string, number[]][]): [string, number[]][] {
  const name = served.text('name');
  const ids = served
    .text('artifact-ids')
    .split(/[\s,]+/)
    .filter(Boolean);
  const isMatch = singleMatcher(served.text('pattern') || '*');
  const chosen = all.filter(([each]) =>
    name ? each === name : ids.length > 0 ? ids.includes(artifactIdOf(each)) : isMatch(each),
  );
  if (chosen.length > 0 || (!name && ids.length === 0)) return chosen;
  throw new UserError(
    'failed',
    `In this run, ${noSuch(
      'artifact',
      name || ids.join(),
      all.map(([each]) => each),
    )}`,
  );
}

function filesOf({ context: { store }, step }: JobRun, build: number, name: string): Origin {
  const artifacts = artifactsOf(store.artifacts, [store.builds.get(build)], step.signal);
  return {
    where: artifacts.where,
    list: (query) => artifacts.list({ ...query, root: name }),
    read: (path, entry) => artifacts.read(`${name}/${path}`, entry),
  };
}
