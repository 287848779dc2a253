import { UserError } from '../errors/user-error.ts';
import { buildLabel } from '../model/build-label.ts';
import { workerOf } from '../model/machine-name.ts';
import type { Rename } from '../model/rename.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Build } from '../store/builds/builds.ts';
import type { Store } from '../store/store.ts';
import { namesUsedBy } from './names-used.ts';
import type { Pauses } from './pauses.ts';

interface Deps {
  readonly store: Pick<Store, 'builds' | 'holdings' | 'names' | 'transaction'>;
  readonly pauses: Pauses;
  readonly schedulers: { onRepositoryRenamed(from: string, to: string): void };
  configuration(): Configuration;
}

/** When an entry of `farm.yaml` is renamed, moves what is stored under its old name to its new name. */
export class Renamer {
  constructor(private readonly deps: Deps) {}

  /** Moves the history and calls `commit` in one transaction, so that both happen or neither does. */
  transfer(renames: readonly Rename[], commit: () => void): void {
    for (const rename of renames) this.check(rename);
    this.deps.store.transaction(() => {
      // The schedulers come first, while their states are still stored under the names that they know.
      for (const { kind, from, to } of renames)
        if (kind === 'repository') this.deps.schedulers.onRepositoryRenamed(from, to);
      for (const rename of renames) this.deps.store.names.rename(rename);
      commit();
    });
    for (const { kind, from, to } of renames) {
      // A pause is written only if it differs, since each write waits for the disk and a matrix has many builders.
      if (
        kind === 'builder' &&
        this.deps.pauses.isBuilderPaused(to) !== this.deps.pauses.isBuilderPaused(from)
      )
        this.deps.pauses.pauseBuilder(to, this.deps.pauses.isBuilderPaused(from));
      if (kind === 'worker') this.deps.pauses.pauseWorker(to, this.deps.pauses.ofWorker(from));
    }
  }

  /** Retires a name that the configuration no longer has. The builds under that name are kept. */
  retire(kind: string, name: string): void {
    if (kind === 'builder' && this.deps.pauses.isBuilderPaused(name))
      this.deps.pauses.pauseBuilder(name, false);
    if (kind === 'worker') this.deps.pauses.pauseWorker(name, null);
  }

  private check(rename: Rename): void {
    const { kind, from, to } = rename;
    const { builds, names } = this.deps.store;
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
    const definition = this.deps.store.builds.definition(build.id);
    return namesUsedBy(definition, this.deps.configuration()).some(
      (used) => used.kind === kind && used.name === from,
    );
  }

  /**
   * The build that holds the worker or lock. Unlike `uses`, this finds a lock that a property named, and one that a
   * lost build still holds.
   */
  private holderOf({ kind, from }: Rename): Build | undefined {
    const holding = this.deps.store.holdings.all().find(({ worker, shares }) => {
      if (kind === 'worker') return workerOf(worker) === from;
      return (
        kind === 'lock' && shares.some(({ resource }) => resource.kind === 'lock' && resource.name === from)
      );
    });
    return holding && this.deps.store.builds.get(holding.build);
  }
}
