import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import { buildLabel } from '../../model/build-label.ts';
import { cachePathOf, PATH_HELP } from '../../model/cache-path.ts';
import type { CacheOptions, Properties } from '../../model/farm.ts';
import { levelsServing } from '../../model/policy.ts';
import { fill } from '../../model/template.ts';
import { toFileSearch } from '../../patterns/globs.ts';
import type { Command, Step, StepOutcome } from '../../sdk/step.ts';
import { plural } from '../../text/plural.ts';
import { TaskError } from '../commands/agent-task.ts';
import type { BuildVariables } from '../context.ts';
import type { StepRuntime } from '../step/step-runtime.ts';
import { withBuilderEnv } from '../step/step-scope.ts';
import { type AccessContext, type CacheAccess, cacheAccessOf } from './cache-access.ts';
import { cacheKeyOf } from './cache-key.ts';
import { StepCache, type StepCacheContext } from './step-cache.ts';
import { WorkerStore } from './worker-store.ts';

export type CacheContext = StepCacheContext & AccessContext & BuildVariables & { readonly clock: Clock };

type Outcome = StepOutcome & { readonly text: string };

interface CachedStep {
  readonly step: Step;
  readonly options: CacheOptions;
  /** The command that the step would run. */
  readonly command: Command;
  run(): Promise<Outcome>;
}

interface Keyed extends CacheAccess {
  readonly key: string;
  readonly paths: string[];
  readonly files: StepCache;
}

/**
 * Restores a step's `paths` if there is a cache for its key, and otherwise runs the step and saves them. A failure
 * to restore or save is logged, and does not fail the step.
 */
export async function runCached(
  context: CacheContext,
  runtime: StepRuntime,
  cached: CachedStep,
): Promise<Outcome> {
  const { step } = cached;
  const orNote = <Value>(prefix: string, work: Promise<Value>): Promise<Value | undefined> =>
    work.catch((error: unknown) => {
      if (!(error instanceof TaskError)) throw error;
      step.note(`${prefix}: ${error.message.replace(/\.$/, '')}.`);
      return undefined;
    });

  const keyed = await orNote('No cache is used', findKey(context, runtime, cached));
  const restored = keyed && (await orNote('The cache is not restored', restore(context, step, keyed)));
  if (restored) return restored;

  const before = { ...step.properties };
  const outcome = await cached.run();
  const { result } = outcome;
  // A step can pass with failed tests if they are muted. Its output may be incomplete, so it is not cached.
  if (keyed && (result === 'success' || result === 'warnings') && runtime.report.failedTests.all === 0) {
    const set = Object.entries(step.properties).filter(([name, value]) => before[name] !== value);
    await orNote(
      'No cache is saved',
      save(context, step, keyed, { result, properties: Object.fromEntries(set) }),
    );
  }
  return outcome;
}

async function findKey(
  context: CacheContext,
  runtime: StepRuntime,
  { step, options, ...planned }: CachedStep,
): Promise<Keyed> {
  const command = withBuilderEnv(context, step, planned.command);
  if (command.onMaster)
    throw new UserError('invalid', 'A command on the master cannot have a cache. Remove "cache".');
  const { workdir = 'build' } = command;
  const filled = (templates: readonly string[]): string[] =>
    templates.map((each) => fill(each, step.properties));
  const paths = filled(options.paths).map((path) => cachePathOf(path) ?? refusePath(path));
  // A glob that names a folder also matches everything in that folder.
  const globs = filled(options.key).flatMap((glob) => [glob, `${glob.replace(/\/+$/, '')}/**`]);

  runtime.commands.shellCommand = command;
  const remote = await WorkerStore.open(context, runtime);
  const { hash, count } = await remote.run('hashKeyFiles', { files: toFileSearch(globs) }, workdir);
  if (count === 0 && globs.length > 0)
    throw new TaskError(`no file matches its key, ${filled(options.key).join(', ')}`);
  const access = await step.once('cache access', () => cacheAccessOf(context));
  const { environment } = context;
  const key = await step.once('cache key', () =>
    cacheKeyOf({
      repository: access.repository,
      type: runtime.record.type,
      command,
      paths,
      filesHash: hash,
      environment,
    }),
  );
  return { ...access, key, paths, files: new StepCache(context, remote, { workdir, paths }, runtime.signal) };
}

async function restore(
  { store, clock }: CacheContext,
  step: Step,
  { key, level, isClean, paths, files }: Keyed,
): Promise<Outcome | undefined> {
  const cache = isClean
    ? null
    : await step.once('find cache', () => store.caches.find(key, levelsServing(level)) ?? null);
  if (!cache) {
    step.note(
      isClean ? 'A clean build uses no cache.' : `There is no cache for the key ${key.slice(0, 12)}.`,
    );
    return undefined;
  }
  step.setText('restoring its cache');
  const sent = await files.restore(cache).finally(() => step.setText(''));
  await step.once('count hit', () => store.caches.recordHit(cache.id, clock.now()));
  for (const [name, value] of Object.entries(cache.properties)) step.setProperty(name, value);
  const amount = `${plural(cache.files, 'file')}, of which the master sent ${sent.toLocaleString('en')}`;
  step.note(
    `Restored ${paths.join(', ')} from the cache of ${buildLabel(cache)}, so the command is not run: ${amount}.`,
  );
  return { result: cache.result, text: `restored from the cache of ${buildLabel(cache)}` };
}

async function save(
  { build, clock }: CacheContext,
  step: Step,
  { key, level, repository, paths, files }: Keyed,
  ending: { result: 'success' | 'warnings'; properties: Properties },
): Promise<void> {
  step.setText('saving its cache');
  const origin = { repository, builder: build.builder, number: build.number, step: step.name };
  const saved = await files.save({ key, level, paths, ...origin, ...ending, savedAt: clock.now() });
  const amount = `${plural(saved.files, 'file')}, of which the master lacked ${saved.sent.toLocaleString('en')}`;
  step.note(`Saved ${paths.join(', ')} as a cache: ${amount}.`);
}

function refusePath(path: string): never {
  throw new UserError('invalid', `cache.paths has ${JSON.stringify(path)}: ${PATH_HELP}.`);
}
