import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { Rounds } from '../concurrency/rounds.ts';
import type { Announce } from '../model/events.ts';
import { repositoriesOf, type SchedulerDefinition } from '../model/farm.ts';
import { type Configuration, lookUp } from '../sdk/catalog.ts';
import type { Ref } from '../store/status/refs.ts';
import type { Store } from '../store/store.ts';

interface Deps {
  readonly store: Pick<Store, 'refs'>;
  readonly log: Logger;
  readonly announce: Announce;
  configuration(): Configuration;
  /** Why the last poll of a repository failed. */
  pollError(repository: string): string | null;
}

/** Sentences, by the name of the entry that they are about. */
type Messages = ReadonlyMap<string, readonly string[]>;

const GLOB_OR_REF = /[*?[\]{}!]|^refs\//;

/** Says which builders and schedulers wait for commits that cannot come, since a branch or a repository is gone. */
export class MissingSources {
  private repositories: Messages = new Map();
  private schedulers: Messages = new Map();
  private builders: Messages = new Map();
  private farm: Configuration['farm'] | undefined;
  private readonly rounds = new Rounds(() => {
    try {
      this.update();
    } catch (error) {
      this.deps.log.error({ err: error }, 'The watched branches could not be checked');
    }
  });

  constructor(private readonly deps: Deps) {}

  open(): void {
    this.rounds.open();
  }

  close(): void {
    this.rounds.close();
  }

  wake(): void {
    this.rounds.wake();
  }

  ofScheduler(name: string): string[] {
    return [...(this.schedulers.get(name) ?? [])];
  }

  ofBuilder(name: string): string[] {
    return [...(this.builders.get(name) ?? [])];
  }

  private update(): void {
    const { farm } = this.deps.configuration();
    const repositories = messagesOf(farm.repositories.values(), ({ name }) => this.checkRepository(name));
    const schedulers = messagesOf(farm.schedulers.values(), (each) =>
      this.checkScheduler(each, repositories),
    );
    // This runs after every poll, and a farm may have thousands of builders.
    if (
      farm === this.farm &&
      isDeepStrictEqual([repositories, schedulers], [this.repositories, this.schedulers])
    )
      return;
    const affected = [...farm.schedulers.values()].filter(({ name }) => schedulers.has(name));
    const builders = messagesOf(farm.builders.values(), ({ name }) => [
      ...repositoriesOf(farm, name).flatMap((repository) => repositories.get(repository) ?? []),
      ...affected.flatMap((each) => (each.builders.includes(name) && schedulers.get(each.name)) || []),
    ]);
    const notices = [
      ...changedNames(this.schedulers, schedulers).map((name) => ({ type: 'scheduler', name }) as const),
      ...changedNames(this.builders, builders).map((name) => ({ type: 'builder', name }) as const),
    ];
    Object.assign(this, { farm, repositories, schedulers, builders });
    for (const notice of notices) this.deps.announce(notice);
  }

  private checkRepository(repository: string): string[] {
    const { refs } = this.deps.store;
    const error = this.deps.pollError(repository);
    if (error !== null) return [`Repository ${repository}: ${error}`];
    const trunk = refs.find({ repository, name: refs.defaultBranch(repository) ?? '' });
    return trunk?.deletedAt ? [`${this.describeDeleted(trunk)} It is the repository's default branch.`] : [];
  }

  private checkScheduler({ name, type, options }: SchedulerDefinition, repositories: Messages): string[] {
    const { farm, catalog } = this.deps.configuration();
    const source = lookUp(catalog.schedulers, type).source?.(options);
    if (!source) return [];
    const watched = source.repository === undefined ? [...farm.repositories.keys()] : [source.repository];
    const branches = source.branches.filter((branch) => !GLOB_OR_REF.test(branch));
    const found = branches.map((branch) =>
      watched.flatMap((repository) => this.deps.store.refs.find({ repository, name: branch }) ?? []),
    );
    const advice = `The scheduler ${name} names it.`;
    const deleted = found.flatMap(
      (refs) => (refs.every(({ deletedAt }) => deletedAt !== null) && refs[0]) || [],
    );
    // A branch may well be named before it exists, so that is an error only if the scheduler has no other.
    const hasNone =
      branches.length === source.branches.length &&
      found.flat().length === 0 &&
      watched.length > 0 &&
      watched.every((repository) => this.listsBranches(repository));
    return [
      ...watched.flatMap((repository) => repositories.get(repository) ?? []),
      ...deleted.map((ref) => `${this.describeDeleted(ref)} ${advice}`),
      ...(hasNone ? branches : []).map(
        (branch) => `There is no branch "${branch}" in ${watched.join(' or ')}. ${advice}`,
      ),
    ];
  }

  /** True if all of a repository's branches are stored, which is so only for git, and only after the first poll. */
  private listsBranches(repository: string): boolean {
    const isGit = this.deps.configuration().farm.repositories.get(repository)?.type === 'git';
    return isGit && this.deps.store.refs.defaultBranch(repository) !== undefined;
  }

  private describeDeleted({ repository, name, revision }: Ref): string {
    const twin = this.deps.store.refs.list(repository).find((ref) => ref.revision === revision);
    return `The branch "${name}" is gone from ${repository}${twin ? `, where "${twin.name}" has its last commit` : ''}.`;
  }
}

function messagesOf<Entry extends { name: string }>(
  entries: Iterable<Entry>,
  check: (entry: Entry) => string[],
): Messages {
  const checked = [...entries].map((entry) => [entry.name, [...new Set(check(entry))]] as const);
  return new Map(checked.filter(([, messages]) => messages.length > 0));
}

function changedNames(before: Messages, after: Messages): string[] {
  const names = new Set([...before.keys(), ...after.keys()]);
  return [...names].filter((name) => !isDeepStrictEqual(before.get(name), after.get(name)));
}
