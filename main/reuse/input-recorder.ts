import { Turns } from '../concurrency/turns.ts';
import { messageOf } from '../errors/user-error.ts';
import type { BuilderDefinition } from '../model/farm.ts';
import type { Repository } from '../sdk/repository.ts';
import type { Build } from '../store/builds/builds.ts';
import type { InputKey, KeyedBuild } from '../store/queue/input-keys.ts';
import type { ReuseDeps } from './deps.ts';
import { digestsOfNeeds } from './handed-on.ts';
import type { InputFiles } from './input-files.ts';
import { digestOf, inputKeyOf, namesChanged, propertiesUsed } from './input-key.ts';
import { whyAlwaysBuilt, whyNeverReused, whyUnfit } from './rules.ts';

const BUILDS_TO_COMPARE = 20;
const LISTED_FILES = 10;

/**
 * Records the key of each build of a builder with `inputs`, from what the build really got, and why it had to run.
 * A key that a crash loses costs only a build that could have been saved.
 */
export class InputRecorder {
  private readonly turns = new Turns();

  constructor(
    private readonly deps: ReuseDeps,
    private readonly files: InputFiles,
  ) {}

  onStarted(id: number): void {
    const { store, isBuiltIn } = this.deps;
    const builder = store.builds.definition(id);
    if (!builder.inputs) return;
    store.inputKeys.begin(id, builder.name, propertiesUsed(builder, store.builds.properties(id), isBuiltIn));
    const never = whyNeverReused(builder, this.deps.configuration().catalog);
    if (never) store.inputKeys.setReasons(id, [never]);
    else this.onProgress(id);
  }

  /** Call it when a build may have learnt its revision. */
  onProgress(id: number): void {
    if (!this.deps.store.inputKeys.find(id)) return;
    this.turns
      .take(() => this.record(id))
      .catch((error: unknown) =>
        this.deps.log.warn({ err: error }, "A build's inputs could not be recorded"),
      );
  }

  /** Resolves once every build that has been passed to `onProgress` has its key. */
  settled(): Promise<void> {
    return this.turns.settled();
  }

  private async record(id: number): Promise<void> {
    const { store } = this.deps;
    const recorded = store.inputKeys.find(id);
    if (!recorded) return;
    const [build, builder] = [store.builds.get(id), store.builds.definition(id)];
    const { branch, revision } = build;
    const repository = this.deps.repositories().get(build.repository ?? '');
    if (!repository || revision === null || revision === recorded.revision) return;
    if (whyNeverReused(builder, this.deps.configuration().catalog)) return;
    const request = store.requests.ofBuildset(build.buildset).find((each) => each.builder === build.builder);
    if (!request) return;

    try {
      const files = await this.files.digest(repository, revision, builder.inputs ?? []);
      const needs = await digestsOfNeeds(store, request);
      const key = inputKeyOf(builder, recorded.properties, { branch, revision }, { files, needs });
      const keyed = { build: id, revision, key };
      store.replayable(() => store.inputKeys.setKey(keyed, digestOf(key)));
      const always = whyAlwaysBuilt(store, store.buildsets.get(build.buildset));
      const reasons = always ? [always] : await this.compare(repository, build, builder, keyed);
      store.replayable(() => store.inputKeys.setReasons(id, reasons));
    } catch (error) {
      store.replayable(() =>
        store.inputKeys.setReasons(id, [`Its inputs cannot be read: ${messageOf(error)}`]),
      );
    }
  }

  private async compare(
    repository: Repository,
    build: Build,
    builder: BuilderDefinition,
    own: KeyedBuild,
  ): Promise<string[]> {
    const { store } = this.deps;
    const passed = store.inputKeys
      .passedBefore(build.builder, build.id, BUILDS_TO_COMPARE)
      .map((keyed) => ({ ...keyed, earlier: store.builds.get(keyed.build) }));
    const nearest =
      passed.find(({ key }) => digestOf(key) === digestOf(own.key)) ??
      passed.find(({ earlier }) => earlier.branch === build.branch && earlier.kind === build.kind) ??
      passed[0];
    if (!nearest) return ['No earlier build has passed with its inputs recorded.'];

    const { key, revision, earlier } = nearest;
    const paths =
      key.files === own.key.files
        ? []
        : // The earlier commit may be gone from the mirror, as a try's is after a repair.
          await this.files
            .changed(repository, [revision, own.revision], builder.inputs ?? [])
            .catch(() => ['Its files']);
    const changed = changedInputs(key, own.key, paths);
    if (changed.length > 0) return changed.map((input) => `${input} changed since #${earlier.number}.`);
    const unfit = (await whyUnfit(store, earlier, builder, build)) ?? 'it had not finished';
    return [`#${earlier.number} has the same inputs, but ${unfit}.`];
  }
}

function changedInputs(before: InputKey, after: InputKey, paths: readonly string[]): string[] {
  const more = paths.length - LISTED_FILES;
  return [
    ...(more > 1 ? [...paths.slice(0, LISTED_FILES), `${more} more files`] : paths),
    ...(before.definition === after.definition ? [] : ["The builder's definition"]),
    ...namesChanged(before.properties, after.properties).map((name) => `The property ${name}`),
    ...namesChanged(before.needs, after.needs).map((name) => `The outputs or artifacts of ${name}`),
  ];
}
