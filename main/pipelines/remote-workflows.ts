import { UserError } from '../errors/user-error.ts';
import { decode } from '../files/encoding.ts';
import type { PipelineOptions } from '../model/pipeline.ts';
import type { Repository } from '../sdk/repository.ts';
import { type ActionMirrors, resolveRef } from '../vcs/git/action-mirrors.ts';
import { filesOf } from '../vcs/git/commit-files.ts';
import type { Mirror } from '../vcs/git/mirror.ts';
import type { RemoteAction } from '../workflows/actions/action-name.ts';
import { isInUse } from '../workflows/actions/is-in-use.ts';
import { MAX_FILE_BYTES, type WorkflowFetcher } from './format.ts';

interface Deps {
  readonly mirrors: ActionMirrors;
  /** The repository whose pipeline is read, and its options. */
  readonly repository: Repository;
  readonly options: PipelineOptions;
  readonly isUntrusted: boolean;
}

/** The number of refs is limited, since each may cost a fetch while the repository's other pushes wait. */
const MAX_REFS = 50;

/** Fetches the reusable workflows that one commit calls in other repositories, each ref once. */
export class RemoteWorkflows implements WorkflowFetcher {
  private readonly commits = new Map<string, Promise<string>>();

  constructor(private readonly deps: Deps) {}

  async fetch(name: RemoteAction, isVouchedFor: boolean): Promise<{ commit: string; text: string }> {
    const { mirrors, repository, options, isUntrusted } = this.deps;
    if (isUntrusted && !isVouchedFor && !(await isInUse(name.repository, repository, options.files)))
      throw new UserError(
        'forbidden',
        'an untrusted commit may call only repositories that the default branch uses',
      );
    const mirror = mirrors.of(options.actionsUrl, name.repository);
    const commit = await this.commitOf(mirror, name);
    const file = (await filesOf(mirror, commit, [name.path])).find(({ path }) => path === name.path);
    if (!file || file.isLink) throw new UserError('missing', `${name.ref} has no such file`);
    if (file.size > MAX_FILE_BYTES) throw new UserError('invalid', 'it is larger than the limit of 512 KiB');
    return { commit, text: decode(await file.read()).text };
  }

  private commitOf(mirror: Mirror, { repository, ref }: RemoteAction): Promise<string> {
    const key = `${repository}@${ref}`;
    const known = this.commits.get(key);
    if (known) return known;
    if (this.commits.size >= MAX_REFS)
      throw new UserError('invalid', `a pipeline may call the workflows of only ${MAX_REFS} refs`);
    const resolving = mirror.withRepair(
      async () => (await resolveRef(mirror, ref, this.deps.isUntrusted)).commit,
    );
    this.commits.set(key, resolving);
    return resolving;
  }
}
