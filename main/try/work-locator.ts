import { missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import type { Farm } from '../model/farm.ts';
import type { WithDraft } from '../model/source/patch.ts';
import type { TryPreview } from '../model/views/starting/try.ts';
import type { Provenance } from '../model/source/working-copy.ts';
import type { Repository } from '../sdk/repository.ts';
import { openWorkingCopy } from '../vcs/working-copies.ts';
import { allowingBase, schedulersFor, type TryScheduler, type TryUser } from './admission.ts';
import { type Base, findBase } from './find-base.ts';
import { asPatch, usualLevel } from './patch-file.ts';

export interface LocatorDeps {
  /** The farm as `farm.yaml` defines it. A pipeline's builders come from the work itself. */
  farm(): Farm;
  repositories(): ReadonlyMap<string, Repository>;
}

/** A working folder on the master's machine, or else a patch. */
export interface Work {
  readonly folder?: string;
  readonly patch?: Buffer;
  readonly level?: number;
  readonly repository?: string | null;
  readonly branch?: string | null;
  readonly base?: string | null;
  /** `system` and `location` describe the folder that a patch was made in, if its sender could not name the repository. */
  readonly system?: string | null;
  readonly location?: string | null;
}

export interface Located extends Pick<TryPreview, 'repository' | 'branch' | 'base'> {
  readonly withDraft: WithDraft;
  readonly root?: string;
}

/** Finds the repository, the branch and the base revision of work that is to be tried. */
export class WorkLocator {
  constructor(private readonly deps: LocatorDeps) {}

  /** Finds the repository that a working folder comes from, and the newest revision that both have. */
  findBase(provenance: Provenance, only?: string | null): Promise<Base> {
    const names = only ? [only] : [...this.deps.repositories().keys()];
    const candidates = names.map((name) => ({
      name,
      repository: this.repository(name),
      type: this.deps.farm().repositories.get(name)?.type,
    }));
    return findBase(provenance, candidates);
  }

  /** Locates the work and, for all but administrators, the schedulers that allow it. */
  async locateFor(work: Work, user: TryUser): Promise<Located & { schedulers?: TryScheduler[] }> {
    if (user.isAdmin) return this.locate(work);
    if (work.folder !== undefined)
      throw new UserError(
        'forbidden',
        "Only an administrator may try a folder on the master's machine. Send a patch.",
      );
    const open = schedulersFor(this.deps.farm(), user);
    const located = await this.locate(work);
    const holders = await this.repository(located.repository).holdersOf(located.base, located.branch);
    return { ...located, schedulers: allowingBase(open, holders) };
  }

  private async locate(work: Work): Promise<Located> {
    if (work.folder !== undefined) {
      const copy = await openWorkingCopy(work.folder);
      const found = await this.findBase({ ...copy, branch: work.branch || copy.branch }, work.repository);
      return {
        ...(await this.resolveBase(found)),
        root: copy.root,
        withDraft: copy.draft(found.base, { untracked: true }),
      };
    }
    const source = await this.resolveBase(await this.targetOf(work));
    const patch = asPatch(work.patch ?? Buffer.alloc(0));
    const level = work.level ?? usualLevel(patch);
    return {
      ...source,
      withDraft: this.repository(source.repository).draft(source.base, patch, level, source.branch),
    };
  }

  private async targetOf(work: Work): Promise<Omit<Base, 'base'> & Pick<Work, 'base'>> {
    const { system, location, base } = work;
    const branch = work.branch || null;
    if (system && base) return this.findBase({ system, location, branch, history: [base] }, work.repository);
    const all = [...this.deps.repositories().keys()];
    const repository = work.repository || (all.length === 1 ? all[0] : await this.repositoryWith(base));
    if (repository !== undefined) return { repository, branch, base };
    throw new UserError('invalid', `Say which repository the patch is for: ${all.join(', ')}.`);
  }

  private async resolveBase({
    repository,
    branch,
    base,
  }: Omit<Base, 'base'> & Pick<Work, 'base'>): Promise<Base> {
    const found = await this.repository(repository).resolve({ branch, revision: base || null });
    return { repository, branch: found.branch, base: found.revision };
  }

  /** Finds the git repository that has a revision. In other systems, a revision does not identify its repository. */
  private async repositoryWith(base: Work['base']): Promise<string | undefined> {
    const found = base
      ? await this.findBase({ system: 'git', history: [base] }).catch(() => undefined)
      : undefined;
    return found?.repository;
  }

  repository(name: string): Repository {
    const all = this.deps.repositories();
    const repository = all.get(name);
    if (!repository) throw missingEntry('repository', name, all.keys());
    return repository;
  }
}
