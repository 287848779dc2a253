import { createHash } from 'node:crypto';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { levelsServing } from '../../../model/policy.ts';
import type { StepOutcome } from '../../../sdk/step.ts';
import type { Cache } from '../../../store/caches.ts';
import { plural } from '../../../text/plural.ts';
import { type CacheAccess, cacheAccessOf } from '../../caches/cache-access.ts';
import { StepCache } from '../../caches/step-cache.ts';
import { WorkerStore } from '../../caches/worker-store.ts';
import { TaskError } from '../../commands/agent-task.ts';
import { runtimeOf } from '../../step/step-api.ts';
import type { JobRun } from '../job-run.ts';
import { fromBuilderFolder, isInBuilderFolder } from '../uses/job-paths.ts';
import type { ServedStep } from './served-step.ts';

/** These two limits are the same as GitHub's. */
const MAX_KEY_LENGTH = 512;
const MAX_KEYS = 10;

export interface CacheRequest extends CacheAccess {
  /** The prefix of the stored key, which keeps a cache to its own repository, paths and platform. */
  readonly scope: string;
  readonly key: string;
  /** The globs to cache, relative to the builder's folder. */
  readonly paths: readonly string[];
  /** False if some paths were left out. The job must then not skip the work that fills those paths. */
  readonly isWhole: boolean;
}

export async function restoreAndSaveCache(served: ServedStep): Promise<StepOutcome> {
  const request = await requestOf(served);
  const { outcome, isExact } = await restore(served, request);
  if (!isExact && request.paths.length > 0)
    served.run.state.posts.push({ name: `cache ${request.key}`, if: 'success()', data: { cache: request } });
  return outcome;
}

export async function restoreCache(served: ServedStep): Promise<StepOutcome> {
  return (await restore(served, await requestOf(served))).outcome;
}

export async function saveCache(served: ServedStep): Promise<StepOutcome> {
  return save(served.run, await requestOf(served));
}

async function requestOf(served: ServedStep): Promise<CacheRequest> {
  const { run } = served;
  const key = served.required('key');
  served.required('path');
  const keys = [key, ...served.lines('restore-keys')];
  if (keys.length > MAX_KEYS || keys.some(({ length }) => length > MAX_KEY_LENGTH))
    throw new UserError('failed', `A cache may have ${MAX_KEYS} keys, each of ${MAX_KEY_LENGTH} characters.`);

  const paths: string[] = [];
  let isWhole = true;
  for (const line of served.lines('path')) {
    const negation = line.startsWith('!') ? '!' : '';
    const path = fromBuilderFolder(run, line.slice(negation.length));
    if (isInBuilderFolder(path)) paths.push(negation + path);
    else if (!negation) {
      run.step.note(
        `${line} is not cached: it lies outside the job's folders, among the worker's own files.`,
      );
      isWhole = false;
    }
  }
  const access = await run.step.once('cache access', () => cacheAccessOf(run.context));
  const platform = served.flag('enablecrossosarchive')
    ? ''
    : await served.lookUp("format('{0} {1}', runner.os, runner.arch)");
  const scope = createHash('sha256')
    .update(JSON.stringify([access.repository, paths, platform]))
    .digest('hex');
  return {
    ...access,
    scope: `${scope}:`,
    key,
    paths: paths.every((path) => path.startsWith('!')) ? [] : paths,
    isWhole,
  };
}

async function restore(
  served: ServedStep,
  request: CacheRequest,
): Promise<{ outcome: StepOutcome; isExact: boolean }> {
  const { run } = served;
  const { step, context } = run;
  const { key, scope, isClean, isWhole } = request;
  served.setOutputs({ 'cache-primary-key': key });
  const found = isClean
    ? null
    : await step.once('find cache', () => find(run, request, served.lines('restore-keys')));
  const cache =
    found && (served.flag('lookup-only') || (await restoreFiles(run, request, found))) ? found : null;
  if (!cache) {
    const reason = isClean ? 'A clean build uses no cache.' : `There is no cache for the key ${key}.`;
    if (served.flag('fail-on-cache-miss')) throw new UserError('failed', reason);
    step.note(reason);
    return { outcome: { result: 'success', text: 'no cache' }, isExact: false };
  }
  await step.once('count hit', () => context.store.caches.recordHit(cache.id, context.clock.now()));
  const matched = cache.key.slice(scope.length);
  served.setOutputs({ 'cache-hit': String(matched === key && isWhole), 'cache-matched-key': matched });
  return {
    outcome: { result: 'success', text: `the cache of ${buildLabel(cache)}` },
    isExact: matched === key,
  };
}

/**
 * Searches in GitHub's order: each key exactly, then as a prefix, and then the next key. Trust levels take the
 * place of GitHub's branches.
 */
function find({ context }: JobRun, { scope, key, level }: CacheRequest, fallbacks: string[]): Cache | null {
  const { caches } = context.store;
  for (const each of levelsServing(level))
    for (const prefix of [key, ...fallbacks]) {
      const cache = caches.find(scope + prefix, [each]) ?? caches.findByPrefix(scope + prefix, each);
      if (cache) return cache;
    }
  return null;
}

function restoreFiles(run: JobRun, request: CacheRequest, cache: Cache): Promise<boolean> {
  return withFiles(run, request, 'The cache is not restored', async (files) => {
    await files.restore(cache);
    return `Restored ${plural(cache.files, 'file')} from the cache of ${buildLabel(cache)}.`;
  });
}

export async function save(run: JobRun, request: CacheRequest): Promise<StepOutcome> {
  const { step, context } = run;
  const { level, repository, paths, isClean } = request;
  const { builder, number } = context.build;
  const key = request.scope + request.key;
  if (paths.length === 0) return { result: 'success', text: 'nothing to save' };
  const exists =
    !isClean && (await step.once('find cache', () => context.store.caches.find(key, [level]) !== undefined));
  if (exists) step.note(`No cache is saved: the key ${request.key} has one.`);
  else
    await withFiles(run, request, 'No cache is saved', async (files) => {
      const origin = { repository, builder, number, step: step.name, savedAt: context.clock.now() };
      const saved = await files.save({ key, level, paths, ...origin, result: 'success', properties: {} });
      return `Saved ${plural(saved.files, 'file')} under the key ${request.key}.`;
    });
  return { result: 'success' };
}

/** Runs a cache transfer, and logs its message or its error. As on GitHub, a cache error does not fail the job. */
async function withFiles(
  { step, context }: JobRun,
  { paths }: CacheRequest,
  failure: string,
  work: (files: StepCache) => Promise<string>,
): Promise<boolean> {
  try {
    const remote = await WorkerStore.open(context, runtimeOf(step));
    step.note(await work(new StepCache(context, remote, { workdir: '.', paths }, step.signal)));
    return true;
  } catch (error) {
    if (!(error instanceof TaskError)) throw error;
    step.note(`${failure}: ${error.message.replace(/\.$/, '')}.`);
    return false;
  }
}
