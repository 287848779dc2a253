import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import type { Farm } from '../model/farm.ts';
import { workerOf } from '../model/machine-name.ts';
import type { Rename } from '../model/rename.ts';
import type { Build } from '../store/builds.ts';
import type { Store } from '../store/store.ts';
import type { Pauses } from './pauses.ts';

/** Hands what is stored under a name to the name that follows it. */
export class Renamer {
  constructor(
    private readonly store: Store,
    private readonly pauses: Pauses,
    private readonly farm: () => Farm,
  ) {}

  /** Does it together with `commit`, or does neither. */
  transfer(renames: readonly Rename[], commit: () => void): void {
    for (const rename of renames) this.check(rename);
    this.store.transaction(() => {
      for (const rename of renames) this.store.names.rename(rename);
      commit();
    });
    for (const { kind, from, to } of renames) {
      // Each change of a pause waits for the disk, and a matrix has many builders.
      if (kind === 'builder' && this.pauses.isBuilderPaused(to) !== this.pauses.isBuilderPaused(from))
        this.pauses.pauseBuilder(to, this.pauses.isBuilderPaused(from));
      if (kind === 'worker') this.pauses.holdWorker(to, this.pauses.ofWorker(from));
    }
  }

  /** For a name that the configuration no longer has. Its builds are kept. */
  retire(kind: string, name: string): void {
    if (kind === 'builder' && this.pauses.isBuilderPaused(name)) this.pauses.pauseBuilder(name, false);
    if (kind === 'worker') this.pauses.holdWorker(name, null);
  }

  private check(rename: Rename): void {
    const { kind, from, to } = rename;
    const { builds, names } = this.store;
    // A running build keeps the configuration that it started with, names and all.
    const user = builds.running().find((build) => this.uses(build, rename)) ?? this.holderOf(rename);
    if (user) {
      throw new UserError(
        'conflict',
        `"${from}" cannot be renamed while ${buildLabel(user)} is using it. Wait for that build, or stop it.`,
      );
    }
    if (kind === 'builder' && names.hasBuilds(from) && names.hasBuilds(to)) {
      throw new UserError(
        'conflict',
        `An earlier builder was called "${to}", and its builds are still kept. Choose another name.`,
      );
    }
  }

  private uses(build: Build, { kind, from }: Rename): boolean {
    if (kind === 'worker') return build.worker === from;
    if (kind === 'builder' && build.builder === from) return true;
    const { env, locks, steps } = this.store.builds.definition(build.id);
    // A checkout need not name its repository.
    if (kind === 'repository' && steps.some(({ type }) => type === 'checkout')) return true;
    const options = JSON.stringify([env, locks, steps.map((step) => [step.options, step.locks])]);
    if (kind === 'secret') return options.includes(`%(secret:${from})s`);
    // It may be about to trigger the builder, through a scheduler.
    const ways = [...this.farm().schedulers.values()].filter(
      ({ type, builders }) => kind === 'builder' && type === 'triggerable' && builders.includes(from),
    );
    return [from, ...ways.map(({ name }) => name)].some((name) => options.includes(JSON.stringify(name)));
  }

  /** Also finds a lock that a property chose, and what a lost build may still hold. */
  private holderOf({ kind, from }: Rename): Build | undefined {
    const holding = this.store.holdings.all().find(({ worker, needs }) => {
      if (kind === 'worker') return workerOf(worker) === from;
      return (
        kind === 'lock' && needs.some(({ resource }) => resource.kind === 'lock' && resource.name === from)
      );
    });
    return holding && this.store.builds.get(holding.build);
  }
}
