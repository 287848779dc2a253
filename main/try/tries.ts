import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition, Properties } from '../model/farm.ts';
import { refuseUndeclared, withParameters } from '../model/parameter.ts';
import type { Draft, Patch } from '../model/source/patch.ts';
import { DISPATCH_PROPERTY } from '../model/pipeline.ts';
import type { PushPlanView } from '../model/views/starting/push-plan.ts';
import type { TryPreview } from '../model/views/starting/try.ts';
import type { Provenance } from '../model/source/working-copy.ts';
import type { CommitReader } from '../pipelines/commit-reader.ts';
import type { Queue } from '../queue/queue.ts';
import type { Setting } from '../store/settings.ts';
import type { Store } from '../store/store.ts';
import type { WorkerLabels } from '../workers/worker-labels.ts';
import { offered, trustOf, type TryUser, schedulersIn, type TryScheduler } from './admission.ts';
import { type BuilderChoice, chooseBuilders, withPipeline } from './choose-builders.ts';
import { whyNotExcludable } from './exclusion.ts';
import type { Base } from './find-base.ts';
import { planAll, planLikePush, type TryContext } from './plan-try.ts';
import { buildersOf, describeWork, hasPushBuilds, planAsPush, type Tried } from './plan-work.ts';
import { type Located, type LocatorDeps, type Work, WorkLocator } from './work-locator.ts';

interface TryDeps extends LocatorDeps {
  readonly store: Pick<Store, 'settings' | 'patches' | 'refs' | 'transaction'>;
  readonly queue: Pick<Queue, 'submit'>;
  readonly commitReader: CommitReader;
  readonly labels: Pick<WorkerLabels, 'fits'>;
}

/** Which of the work's files to try. */
interface Selection {
  readonly exclude: readonly string[];
  readonly only?: readonly string[];
}

interface TryRequest extends Selection, BuilderChoice {
  readonly reason?: string | null;
  readonly properties: Properties;
}

const REMEMBERED_FOLDERS = 8;

/** Builds work that is not committed, or not pushed. */
export class Tries {
  private readonly remembered: Setting<string[]>;
  private readonly locator: WorkLocator;

  constructor(private readonly deps: TryDeps) {
    this.remembered = deps.store.settings.of('try/folders');
    this.locator = new WorkLocator(deps);
  }

  folders(): string[] {
    return this.remembered.get() ?? [];
  }

  /** Puts a working folder first among those that the Try screen offers. */
  remember(folder: string): void {
    const others = this.folders().filter((each) => each !== folder);
    this.remembered.set([folder, ...others].slice(0, REMEMBERED_FOLDERS));
  }

  findBase(provenance: Provenance, only?: string | null): Promise<Base> {
    return this.locator.findBase(provenance, only);
  }

  /** Shows what a try would do. The files in `exclude` are left out of the plan, but are still listed. */
  async preview(work: Work, exclude: readonly string[], user: TryUser): Promise<TryPreview> {
    const { schedulers, ...located } = await this.locator.locateFor(work, user);
    const { withDraft, root, ...source } = located;
    const files = await withDraft((draft) => draft.files());
    if (root) this.remember(root);
    const excluded = new Set(exclude);
    const paths = files.flatMap(({ path }) => (excluded.has(path) ? [] : path));
    // Work that cannot be committed yet, as for its size, is still shown, so that files can be left out.
    const committed = this.hasPipeline(source.repository)
      ? await this.commitOf(located, { exclude }).catch(unlessUserError)
      : undefined;
    const tried = committed?.tried ?? (await this.triedOf(located, source.base, paths));
    const context = this.contextOf(tried, schedulers);
    const { farm } = context;
    // Work whose pipeline has errors is still shown too.
    const allowing = tried.pipeline.errors.length > 0 ? undefined : context.schedulers;
    const isLikePush = hasPushBuilds(farm, tried);
    const planned = await (isLikePush ? planLikePush(context) : planAll(context));
    const builders = new Set([
      ...buildersOf(farm, source.repository),
      ...planned.plan.map(({ builder }) => builder),
    ]);
    return {
      ...source,
      files,
      push: isLikePush
        ? await describeWork(farm, tried, planned, { labels: this.deps.labels, isTry: true })
        : null,
      builders: offered(allowing, [...builders]),
      leftOut: [...planned.unable],
      refusal: whyNotExcludable(files, excluded) ?? null,
    };
  }

  /** What a push of the work would build, to `ref` or else to its own branch. */
  async plan(work: Work, ref: string | null | undefined, user: TryUser): Promise<PushPlanView> {
    const located = await this.locator.locateFor(work, user);
    const { tried } = await this.commitOf(located, { exclude: [], likePush: true }, ref ?? located.branch);
    const farm = withPipeline(this.deps.farm(), tried.pipeline);
    return describeWork(farm, tried, await planAsPush(farm, tried), {
      labels: this.deps.labels,
      isTry: false,
    });
  }

  /** Gives the id of the build set. A patch that does not apply is refused here, before any build. */
  async submit(work: Work, request: TryRequest, user: TryUser): Promise<number> {
    const { store, queue } = this.deps;
    const { schedulers, ...located } = await this.locator.locateFor(work, user);
    const { repository, branch } = located;
    const { patch, revision, tried } = await this.commitOf(located, request);
    const { pipeline } = tried;
    const context = this.contextOf(tried, schedulers);
    const { builders, leftOut, scheduler } = await chooseBuilders(context, request);
    const definitions = builders.flatMap((name) => context.farm.builders.get(name) ?? []);
    if (scheduler) refuseUndeclared(definitions, request.properties);
    const properties = withParameters(
      definitions.flatMap((each) => (each.pipeline?.job && !isDispatched(each) ? [] : each.parameters)),
      request.properties,
    );

    const source = { repository, branch, revision, exact: true };
    const origin = { owner: user.name, reason: request.reason?.trim() || `try by ${user.name}` };
    const scheduling = scheduler && {
      scheduler: scheduler.name,
      schedulerProperties: scheduler.properties,
      priority: scheduler.priority,
      untrusted: trustOf(scheduler) === 'untrusted',
    };
    return store.transaction(() =>
      queue.submit({
        ...source,
        ...origin,
        ...scheduling,
        ...(definitions.some(isDispatched) && {
          schedulerProperties: { ...scheduler?.properties, [DISPATCH_PROPERTY]: true },
        }),
        builders,
        leftOut,
        definitions: pipeline.builders,
        properties,
        patch: store.patches.add(patch),
      }),
    );
  }

  /** Makes the work a commit in the mirror, and reads its pipeline. Its files are listed only for planning a push to `ref`. */
  private async commitOf(
    { repository, branch, base, withDraft }: Located,
    selection: Selection & Pick<BuilderChoice, 'likePush'>,
    ref = branch,
  ): Promise<{ patch: Patch; revision: string; tried: Tried }> {
    const listsFiles = selection.likePush === true || this.hasPipeline(repository);
    const { data, files } = await withDraft((draft) => patchOf(draft, selection, listsFiles));
    const patch = { repository, base, data };
    const revision = await this.locator.repository(repository).commitPatch(patch, branch);
    return { patch, revision, tried: await this.triedOf({ repository, branch }, revision, files, ref) };
  }

  private async triedOf(
    { repository, branch }: Pick<Located, 'repository' | 'branch'>,
    revision: string,
    files: readonly string[],
    ref = branch,
  ): Promise<Tried> {
    const pipeline = await this.deps.commitReader.read({ repository, branch, revision });
    const defaultBranch = this.deps.store.refs.defaultBranch(repository) ?? '';
    const pushedTo = ref ?? defaultBranch;
    return { repository, branch: pushedTo, onDefaultBranch: pushedTo === defaultBranch, files, pipeline };
  }

  private contextOf(work: Tried, schedulers: readonly TryScheduler[] | undefined): TryContext {
    const farm = withPipeline(this.deps.farm(), work.pipeline);
    return {
      farm,
      work,
      schedulers: schedulers && schedulersIn(farm, schedulers),
      fits: (worker, requires) => this.deps.labels.fits(worker, requires),
    };
  }

  private hasPipeline(repository: string): boolean {
    return this.deps.farm().repositories.get(repository)?.pipeline !== undefined;
  }
}

/**
 * True if a try starts this workflow as `workflow_dispatch`, with inputs. It does so only if the workflow has no
 * `push` trigger.
 */
function isDispatched({ pipeline }: BuilderDefinition): boolean {
  return pipeline?.job?.dispatchInputs !== undefined && !pipeline.when.events?.push;
}

function unlessUserError(error: unknown): undefined {
  if (!(error instanceof UserError)) throw error;
  return undefined;
}

async function patchOf(
  draft: Draft,
  { exclude, only }: Selection,
  listsFiles: boolean,
): Promise<{ data: Buffer; files: string[] }> {
  const changed = only || listsFiles || exclude.length > 0 ? await draft.files() : [];
  const all = changed.map(({ path }) => path);
  const wanted = new Set(only ?? all);
  const leftOut = new Set([...exclude, ...all.filter((path) => !wanted.has(path))]);
  const reason = whyNotExcludable(changed, leftOut);
  if (reason) throw new UserError('invalid', reason);
  return { data: await draft.patch([...leftOut]), files: all.filter((path) => !leftOut.has(path)) };
}
