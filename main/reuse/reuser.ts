import { sliced } from '../concurrency/sliced.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import { isPass } from '../model/result.ts';
import { definitionOf } from '../queue/definition-of.ts';
import { outputsFor } from '../queue/dispatch/outputs.ts';
import { startingProperties } from '../queue/dispatch/properties.ts';
import type { Queue } from '../queue/queue.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Buildset } from '../store/queue/buildsets.ts';
import type { Reuse } from '../store/queue/input-keys.ts';
import { type Request, stateOf } from '../store/queue/requests.ts';
import type { ReuseDeps } from './deps.ts';
import { digestsOfNeeds } from './handed-on.ts';
import { InputFiles } from './input-files.ts';
import { digestOf, inputKeyOf, propertiesUsed } from './input-key.ts';
import { InputRecorder } from './input-recorder.ts';
import { checkoutOf, type RequestedSource, requestedSource } from './requested-source.ts';
import { whyAlwaysBuilt, whyNeverReused, whyUnfit } from './rules.ts';

interface ReuserDeps extends ReuseDeps {
  readonly queue: Pick<Queue, 'reuse' | 'setHasNewInputs'>;
  /** Called inside the transaction that answers the request, before those that need it go on. */
  onReused(reuse: Reuse): void;
}

/**
 * Only this many of the builds that passed with one key are considered, since few of them differ in trust, tools or
 * artifacts.
 */
const BUILDS_TO_WEIGH = 50;

/** Answers a request with an earlier build that passed with the same inputs. It needs no worker. */
export class Reuser {
  private readonly files = new InputFiles();
  readonly recorder: InputRecorder;
  /** The searches that are under way, by request id. */
  private readonly searches = new Map<number, Promise<void>>();
  /** The requests of one set are looked up together, and share the search for their revision. */
  private readonly sources = new Map<string, Promise<RequestedSource | undefined>>();
  private isClosed = false;

  constructor(private readonly deps: ReuserDeps) {
    this.recorder = new InputRecorder(deps, this.files);
  }

  /** Whether a queued request must not start yet. If so, it will be answered, or marked as having new inputs. */
  holdsBack(request: Request, builder: BuilderDefinition, buildset: Buildset): boolean {
    if (!builder.inputs || request.hasNewInputs || whyAlwaysBuilt(this.deps.store, buildset)) return false;
    if (this.searches.has(request.id)) return true;
    const search = this.search(request.id)
      .catch((error: unknown) => this.deps.log.error({ err: error }, 'A request could not be answered'))
      .finally(() => this.searches.delete(request.id));
    this.searches.set(request.id, search);
    return true;
  }

  /** A build that has just passed may answer requests that came while it ran. */
  onBuildFinished({ id, builder }: Build, result: NonNullable<Build['result']>): void {
    const { store, queue } = this.deps;
    if (!isPass(result) || !store.inputKeys.find(id)) return;
    this.recorder.onProgress(id);
    for (const request of store.requests.withNewInputs(builder)) queue.setHasNewInputs(request, false);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.searches.values(), this.recorder.settled()]);
    this.files.close();
  }

  private async search(id: number): Promise<void> {
    const { store, queue, log } = this.deps;
    const queued = (): Request | undefined => {
      const request = this.isClosed ? undefined : store.requests.find(id);
      return request && stateOf(request) === 'queued' ? request : undefined;
    };
    const configuration = this.deps.configuration();
    const found = await this.findBuild(store.requests.get(id)).catch((error: unknown) => {
      // The request is built instead. That build will hit the same error, and show it where people look.
      log.debug({ err: error }, `The inputs of request ${id} cannot be read`);
    });
    const request = queued();
    if (!request) return;
    if (configuration !== this.deps.configuration()) return this.search(id);
    // A power cut that undoes this leaves the request queued, to be looked up again.
    store.replayable(() => {
      if (found) {
        this.deps.onReused(found);
        queue.reuse(request, found.earlier);
      } else queue.setHasNewInputs(request, true);
    });
  }

  private async findBuild(request: Request): Promise<Reuse | undefined> {
    const { store, isBuiltIn } = this.deps;
    const { farm, catalog } = this.deps.configuration();
    const builder = definitionOf(request, store.definitions, farm);
    if (!builder?.inputs || whyNeverReused(builder, catalog)) return undefined;
    const buildset = store.buildsets.get(request.buildset);
    const source = await this.sourceOf(buildset, checkoutOf(builder, catalog));
    if (!source) return undefined;
    const files = await this.files.digest(source.repository, source.revision, builder.inputs);
    const needs = await digestsOfNeeds(store, request);
    await this.recorder.settled();

    // A worker has properties of its own, and a build on any of the builder's workers will do.
    const lead = { request, buildset, outputs: outputsFor(store, request) };
    const number = store.builds.nextNumber(builder.name);
    const digests = new Set<string>();
    for await (const worker of sliced(builder.workers)) {
      const starting = startingProperties(farm, { builder, lead, members: [lead] }, worker, number);
      const used = propertiesUsed(builder, starting, isBuiltIn);
      digests.add(digestOf(inputKeyOf(builder, used, source, { files, needs })));
    }
    const settled = { repository: source.name, branch: source.branch, revision: source.revision };
    for (const digest of digests) {
      for (const { build } of store.inputKeys.passedWith(builder.name, digest, BUILDS_TO_WEIGH)) {
        const earlier = store.builds.get(build);
        if (!(await whyUnfit(store, earlier, builder, { ...buildset, ...settled })))
          return { ...settled, buildset, earlier };
      }
    }
    return undefined;
  }

  private sourceOf(
    buildset: Buildset,
    checkout: ReturnType<typeof checkoutOf>,
  ): Promise<RequestedSource | undefined> {
    const key = JSON.stringify([buildset.id, checkout]);
    const source =
      this.sources.get(key) ??
      requestedSource(this.deps, buildset, checkout).finally(() => this.sources.delete(key));
    this.sources.set(key, source);
    return source;
  }
}
