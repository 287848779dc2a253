import { checkRevision, type RevisionCheckDeps } from '../changes/revision-check.ts';
import { refuseUnknownSource } from '../changes/source-check.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import type { Submission } from '../model/buildset.ts';
import type { Caller } from '../model/caller.ts';
import { type BuilderDefinition, buildersNamed, type Properties, repositoriesOf } from '../model/farm.ts';
import { refuseUndeclared, withParameters } from '../model/parameter.ts';
import type { Store } from '../store/store.ts';
import type { Queue } from './queue.ts';

export interface ForceDeps extends RevisionCheckDeps {
  readonly store: RevisionCheckDeps['store'] & Pick<Store, 'groupCommit'>;
  readonly queue: Pick<Queue, 'submit'>;
}

interface ForceOptions {
  readonly reason?: string | null;
  readonly properties?: Properties | null;
  readonly clean?: boolean;
  readonly priority?: number;
}

export interface ForceRequest extends ForceOptions {
  readonly branch?: string | null;
  readonly revision?: string | null;
  /** Whether to refuse a branch or a revision that the repository does not have. */
  readonly verify?: boolean;
}

type User = Pick<Caller, 'name' | 'role'>;

/** What a user's force submits, for the latest source. Only an administrator may set properties that are not parameters. */
export function forceSubmission(
  builders: readonly BuilderDefinition[],
  user: User,
  options: ForceOptions,
): Submission {
  const properties = options.properties ?? {};
  if (user.role !== 'admin') refuseUndeclared(builders, properties);
  return {
    builders: builders.map(({ name }) => name),
    owner: user.name,
    reason: options.reason?.trim() || `forced by ${user.name}`,
    properties: withParameters(
      builders.flatMap(({ parameters }) => parameters),
      properties,
    ),
    clean: options.clean,
    priority: options.priority,
  };
}

/** Forces a builder, or all the builders of a matrix, on a branch or revision. Gives the id of the build set. */
export async function force(
  deps: ForceDeps,
  name: string,
  user: User,
  request: ForceRequest,
): Promise<number> {
  const farm = deps.farm();
  const builders = buildersNamed(farm.builders, name).flatMap((each) => farm.builders.get(each) ?? []);
  if (builders.length === 0) throw missingEntry('builder', name, farm.builders.keys());
  const submission = forceSubmission(builders, user, request);
  const [branch, revision] = [request.branch || null, request.revision || null];
  // A builder with no checkout hands its revision to the builders that it triggers, in any repository.
  const repositories = [
    ...new Set(builders.flatMap((builder) => repositoriesOf(farm, builder.name)[0] ?? [])),
  ];
  if (request.verify) {
    const opened = repositories.flatMap((each) => deps.repositories.snapshot().get(each) ?? []);
    await refuseUnknownSource(opened, { branch, revision });
  }
  const source = await checkRevision(deps, user, {
    repositories,
    branch,
    revision,
    unnamedBranch: 'any',
  });
  return deps.store.groupCommit(() =>
    deps.queue.submit({ ...submission, ...source, branch, exact: revision !== null }),
  );
}
