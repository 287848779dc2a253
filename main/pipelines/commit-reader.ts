import { missingEntry } from '../errors/missing-entry.ts';
import { isPullRequest, trustsPullRequests } from '../model/source/pull-request.ts';
import type { Configuration } from '../sdk/catalog.ts';
import type { Repository } from '../sdk/repository.ts';
import type { Store } from '../store/store.ts';
import type { ActionMirrors } from '../vcs/git/action-mirrors.ts';
import { type Pipeline, readPipeline } from './read-pipeline.ts';
import { RemoteWorkflows } from './remote-workflows.ts';

interface Deps {
  readonly store: Pick<Store, 'refs'>;
  configuration(): Configuration;
  repositories(): ReadonlyMap<string, Repository>;
  actionMirrors(): ActionMirrors;
}

/** Reads the pipeline of a commit from its repository's mirror, under the present grant. */
export class CommitReader {
  constructor(private readonly deps: Deps) {}

  /** `revision` must not be abbreviated. A repository with no `pipeline` has no pipeline files. */
  async read(commit: { repository: string; branch: string | null; revision: string }): Promise<Pipeline> {
    const { repository, branch, revision } = commit;
    const { farm, catalog } = this.deps.configuration();
    const options = farm.repositories.get(repository)?.pipeline;
    if (!options) return readPipeline([], { repository, catalog });
    const source = this.repository(repository);
    const files = await source.files?.({ branch, revision }, options.files);
    const isUntrusted = isPullRequest(branch) && !trustsPullRequests(farm, repository);
    const mirrors = this.deps.actionMirrors();
    const remoteWorkflows = new RemoteWorkflows({ mirrors, repository: source, options, isUntrusted });
    const defaultBranch = this.deps.store.refs.defaultBranch(repository);
    const onDefaultBranch = branch === defaultBranch;
    return readPipeline(files ?? [], {
      repository,
      catalog,
      farm,
      onDefaultBranch,
      defaultBranch,
      remoteWorkflows,
    });
  }

  repository(name: string): Repository {
    const all = this.deps.repositories();
    const repository = all.get(name);
    if (!repository) throw missingEntry('repository', name, all.keys());
    return repository;
  }
}
