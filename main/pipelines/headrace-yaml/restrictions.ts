import { sliced } from '../../concurrency/sliced.ts';
import { pathOf } from '../../config/checks/check-farm.ts';
import type { Issue, Reader } from '../../config/reading/reader.ts';
import { noSuch } from '../../errors/nearest-name.ts';
import type { LockUse, StepDefinition } from '../../model/farm.ts';
import { grantPath } from '../../model/grant.ts';
import type { Referable } from '../../model/options.ts';
import { ANY_WORKER } from '../../model/pipeline.ts';
import { hasPlaceholders } from '../../model/template.ts';
import type { Configuration } from '../../sdk/catalog.ts';
import type { ReadContext } from '../format.ts';

// What a pipeline may not do, as far as its file shows it. `builds/step/grant.ts` applies the same rules to a
// plugin's step while it runs.

const IN_FARM = 'Give that work to a builder of farm.yaml';

/** Reports each name in the file that is neither its own nor granted. It tells nothing of the farm's other names. */
export async function checkReferences(
  reader: Reader,
  ownBuilders: ReadonlySet<string>,
  { repository, farm }: ReadContext,
): Promise<void> {
  const grant = farm?.repositories.get(repository)?.pipeline;
  const workers = new Set([ANY_WORKER, ...(grant?.workers ?? farm?.workers.keys() ?? [])]);
  const errors: Record<Referable, (name: string) => string | false> = {
    builder: (name) => !ownBuilders.has(name) && `in this file, ${noSuch('builder', name, ownBuilders)}`,
    worker: (name) =>
      farm !== undefined &&
      !workers.has(name) &&
      (grant?.workers
        ? `the worker "${name}" is not granted. Add it to ${grantPath(repository, 'workers')}`
        : noSuch('worker', name, farm.workers.keys())),
    lock: (name) =>
      farm !== undefined &&
      name !== '' &&
      !grant?.locks.includes(name) &&
      `the lock "${name}" is not granted. Add it to ${grantPath(repository, 'locks')}`,
    repository: (name) =>
      farm !== undefined && name !== repository && 'a pipeline can use only its own repository. Remove this',
    scheduler: () => 'a pipeline cannot trigger the schedulers of farm.yaml. Use "needs"',
    function: () => "a pipeline cannot call a plugin's function. Remove this",
    // A secret is granted to some refs only, so it is checked when a ref is planned, and again when it is read.
    secret: () => false,
  };
  for await (const { path, name, to } of sliced(reader.references)) {
    const message = !reader.isFull && errors[to](name);
    if (message) reader.report(path, message);
  }
}

/** Finds the steps and options that reach the master's machine, the rest of the farm, or a lock by a property. */
export async function* checkSteps({ farm }: Configuration): AsyncGenerator<Issue> {
  // The builders of a matrix share their steps and locks.
  const entries = new Map([...farm.builders.values()].map((each) => [each.group ?? each.name, each]));
  for (const builder of entries.values()) {
    yield* checkLockNames(builder.locks, pathOf(builder));
    for await (const [index, step] of sliced(builder.steps.entries())) {
      const path = [...pathOf(builder), 'steps', index];
      yield* checkLockNames(step.locks, path);
      const [option, message] = forbiddenIn(step) ?? [];
      if (option && message) yield { path: [...path, option], message };
    }
  }
}

function* checkLockNames(locks: readonly LockUse[], path: Issue['path']): Generator<Issue> {
  for (const [index, { lock }] of locks.entries()) {
    if (!hasPlaceholders(lock)) continue;
    const message = "in a pipeline, a lock's name cannot come from a property. Write the name";
    yield { path: [...path, 'locks', index], message };
  }
}

function forbiddenIn({ type, options, triggers }: StepDefinition): [option: string, string] | undefined {
  if (type === 'masterShell') return ['type', `a pipeline cannot run a command on the master. ${IN_FARM}`];
  if (triggers.length > 0)
    return ['type', 'a pipeline cannot trigger the schedulers of farm.yaml. Use "needs"'];
  if (type === 'upload' && options.dest !== undefined)
    return ['dest', "a pipeline cannot write the master's files. Remove this, to keep them as artifacts"];
  if (type === 'download' && options.from !== 'needs')
    return ['from', 'a pipeline can download only the artifacts of what it needs. Write "from: needs"'];
  if (type === 'checkout' && options.fetch === 'worker')
    return ['fetch', "this would give the repository's password to the pipeline. Remove it"];
  return undefined;
}
