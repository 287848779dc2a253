import { join } from 'node:path';
import type { z } from 'zod';
import { UserError } from '../../errors/user-error.ts';
import type { Patch, WithDraft } from '../../model/source/patch.ts';
import { joinTry, splitTry } from '../../model/source/revision.ts';
import { reveal } from '../../model/template.ts';
import type {
  Origin,
  Poll,
  Repository,
  RepositoryContext,
  RepositoryType,
  Revision,
  Wanted,
} from '../../sdk/repository.ts';
import type { CheckoutRequest, Step } from '../../sdk/step.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import type { Adapter } from './adapter.ts';
import { applyTry } from './apply-try.ts';
import { checkOut } from './check-out.ts';
import type { ClientFolder } from './client-folder.ts';
import { LocalFolder } from './local-folder.ts';
import { TryStore } from './try-store.ts';

/** Makes a type of repository from an adapter. */
export function adapted<Options, Position>(system: {
  readonly options: z.ZodType<Options>;
  address(options: Options): string;
  readonly client: (options: Options) => string;
  adapt(options: Options, context: RepositoryContext): Adapter<Position>;
}): RepositoryType<Options> {
  return {
    options: system.options,
    client: system.client,
    address: (options) => withoutPasswords(system.address(options)),
    open: (options, context) => new AdaptedRepository(system.adapt(options, context), context),
  };
}

class AdaptedRepository<Position> implements Repository<Position> {
  private readonly master: ClientFolder;
  private readonly tries: TryStore;
  private seenBranches: readonly string[] = [];

  constructor(
    private readonly adapter: Adapter<Position>,
    context: RepositoryContext,
  ) {
    const { password } = adapter;
    const local = {
      machine: 'the master',
      signal: context.signal,
      password: password === undefined ? undefined : () => reveal(password, (name) => context.secret(name)),
    };
    this.master = new LocalFolder(join(context.cache, 'client'), local);
    this.tries = new TryStore(join(context.cache, 'tries'), adapter, local);
  }

  async poll(before: Position | null): Promise<Poll<Position>> {
    const { defaultBranch } = this.adapter.layout;
    const { position, changes, branches, warning } = await this.adapter.poll(this.master, before);
    this.seenBranches = branches;
    return {
      position,
      changes: changes.map((change) => ({ ...change, onDefaultBranch: change.branch === defaultBranch })),
      defaultBranch: defaultBranch ?? undefined,
      warning,
    };
  }

  async resolve(wanted: Wanted): Promise<Revision> {
    const { layout } = this.adapter;
    const branch = wanted.branch ?? layout.defaultBranch;
    const revision = wanted.revision === 'HEAD' ? null : wanted.revision;
    layout.locate(branch);
    const { id } = splitTry(revision ?? '');
    if (revision === null || id === undefined)
      return this.adapter.resolve(this.master, { ...wanted, branch, revision });
    if (await this.tries.has(id)) return { branch, revision };
    throw new UserError(
      'missing',
      `${revision} is a try that the master no longer has. Rebuild the try's own build.`,
    );
  }

  branches(): Promise<string[]> {
    const { defaultBranch } = this.adapter.layout;
    return Promise.resolve([...new Set([defaultBranch ?? [], this.seenBranches.toSorted()].flat())]);
  }

  originOf(location: string): Origin {
    return this.adapter.layout.originOf(location, this.seenBranches);
  }

  async knownRevisions(revisions: readonly string[], branch: string | null = null): Promise<Set<string>> {
    const history = await this.adapter.history?.(this.master, branch);
    // Without clones, a working folder can only be at one of the repository's own revisions.
    const known = new Set(history ?? revisions);
    return new Set(revisions.filter((revision) => known.has(revision)));
  }

  /** Only the master has tries, and a worker can check out nothing but what the branch has. */
  holdersOf(revision: string, branch: string | null = null): Promise<string[]> {
    const isTry = splitTry(revision).id !== undefined;
    return Promise.resolve(isTry ? [] : [branch ?? this.adapter.layout.defaultBranch ?? 'default']);
  }

  async holds({ branch, revision }: Revision): Promise<boolean> {
    if (splitTry(revision).id !== undefined) return false;
    const named = { branch: branch ?? this.adapter.layout.defaultBranch, revision };
    return (await this.adapter.holds?.(this.master, named)) ?? true;
  }

  draft(base: string, patch: Buffer, level: number, branch: string | null = null): WithDraft {
    return this.tries.draft(this.baseAt(base, branch), patch, level);
  }

  async commitPatch({ base, data }: Patch, branch: string | null = null): Promise<string> {
    return joinTry(base, await this.tries.add(this.baseAt(base, branch), data));
  }

  async checkout(
    step: Step,
    { branch, revision }: Revision,
    request: CheckoutRequest & { untrusted?: boolean },
  ): Promise<void> {
    const { layout, password } = this.adapter;
    const location = layout.locate(branch);
    if (request.untrusted && (password !== undefined || withoutPasswords(location) !== location)) {
      const remedy =
        'Set "allowSecrets" on the try scheduler, or let workers read the repository without one.';
      throw new UserError(
        'forbidden',
        `An untrusted build cannot have the password of ${layout.address}. ${remedy}`,
      );
    }
    const { base, id } = splitTry(revision);
    const source = [base, branch].filter(Boolean).join(' on ');
    step.note(`Checking out ${source} of ${layout.address} (mode ${request.mode})`);
    await checkOut(step, this.adapter, { branch, revision: base }, { ...request, password });
    if (id !== undefined) await applyTry(step, request.workdir, this.tries, id);
  }

  private baseAt(revision: string, branch: string | null): Revision {
    if (splitTry(revision).id === undefined)
      return { branch: branch ?? this.adapter.layout.defaultBranch, revision };
    throw new UserError('invalid', `${revision} is itself a try. Give a revision that the repository has.`);
  }
}
