import type { Logger } from 'pino';
import { formatError } from '../config/invalid-config.ts';
import { type BuilderDefinition, type Farm, repositoriesOf, type WorkerDefinition } from '../model/farm.ts';
import { policyOf } from '../model/policy.ts';
import { isPullRequest } from '../model/source/pull-request.ts';
import type { ConfigError } from '../model/views/farm/farm.ts';
import type { CommitNotice, ReportEvent } from '../sdk/report.ts';
import type { BuildListener } from '../sdk/reporter.ts';
import { namesUnknownSource, type SourceTables } from '../status/unknown-source.ts';
import type { Build } from '../store/builds/builds.ts';
import type { RefCommit } from '../store/pipelines.ts';
import type { Reuse } from '../store/queue/input-keys.ts';
import type { Request } from '../store/queue/requests.ts';
import type { Store } from '../store/store.ts';
import { describeFinished, describeStarted, type ReportStore } from './describe-build.ts';
import { type CulpritStore, describeCulprit } from './describe-culprit.ts';
import { describeReused } from './describe-reused.ts';
import { commitUrl, workerUrl } from './links.ts';
import type { ReporterHost } from './reporter-host.ts';

interface ReportPublisherDeps {
  readonly store: CulpritStore & SourceTables & Pick<Store, 'verdicts' | 'transaction'>;
  readonly log: Logger;
  readonly reporters: Pick<ReporterHost, 'isEmpty' | 'publish'>;
  farm(): Farm;
  farmUrl(): string;
}

/** Turns what happens in the farm into events for the reporters. */
export class ReportPublisher implements BuildListener {
  /** The builds whose start is not reported until their source is known to exist. */
  private readonly withheld = new Set<number>();

  constructor(private readonly deps: ReportPublisherDeps) {}

  onStarted(id: number): void {
    const { store, reporters } = this.deps;
    if (reporters.isEmpty) return;
    const build = store.builds.get(id);
    const repository = build.repository ?? repositoriesOf(this.deps.farm(), build.builder)[0] ?? null;
    if (namesUnknownSource(store, build, repository)) this.withheld.add(id);
    else this.publishStart(id);
  }

  onCheckedOut(id: number): void {
    if (this.withheld.delete(id)) this.publishStart(id);
    this.publishBuild(id, (...source) => ({ kind: 'checkedOut', build: describeStarted(...source) }));
  }

  onFinished(id: number): void {
    if (this.withheld.delete(id)) this.publishStart(id);
    this.publishBuild(id, (...source) => ({ kind: 'finished', build: describeFinished(...source) }));
  }

  onReused(reuse: Reuse): void {
    if (!policyOf(reuse.buildset).isReported) return;
    this.publish((farmUrl) => ({ kind: 'finished', build: describeReused(this.deps.store, reuse, farmUrl) }));
  }

  onCulprit(problems: readonly number[]): void {
    this.publish((farmUrl) => describeCulprit(this.deps.store, problems, farmUrl));
  }

  onMissing({ name, missingTimeout, notifyOnMissing: notify }: WorkerDefinition, error: string): void {
    this.publish((farmUrl) => ({
      kind: 'missing',
      worker: { name, url: workerUrl(farmUrl, name), missingTimeout, error, notify },
    }));
  }

  private publishStart(id: number): void {
    this.publishBuild(id, (...source) => ({ kind: 'started', build: describeStarted(...source) }));
  }

  onPipelineErrors(commit: RefCommit, [error]: readonly ConfigError[]): void {
    const text = error ? formatError({ ...error, path: '' }) : 'The pipeline has no errors.';
    const { repository, branch, revision } = commit;
    // A stranger's commit can name anyone as its author.
    const who = isPullRequest(branch) ? undefined : this.deps.store.commits.find(repository, revision)?.who;
    const blame = error && who ? [who] : [];
    this.onCommit({ ...commit, name: repository, result: error ? 'failure' : 'success', text, blame });
  }

  /** Without a status of its own, a builder that cannot start would leave its commit green on a forge. */
  onUnservable({ buildset }: Request, { name, category }: BuilderDefinition, reason: string): void {
    const set = this.deps.store.buildsets.get(buildset);
    const { repository, branch, revision } = set;
    if (repository === null || revision === null || !policyOf(set).setsCommitStatus) return;
    this.onCommit({ repository, branch, revision, name, category, result: null, text: `Stuck: ${reason}` });
  }

  onCommit(notice: Omit<CommitNotice, 'url'>): void {
    this.publish((farmUrl) => ({
      kind: 'commit',
      commit: { ...notice, url: commitUrl(farmUrl, notice.repository, notice.revision) },
    }));
  }

  private publishBuild(
    id: number,
    write: (store: ReportStore, build: Build, farmUrl: string) => ReportEvent,
  ): void {
    const { store } = this.deps;
    this.publish((farmUrl) => {
      const build = store.builds.get(id);
      return policyOf(build).isReported && !build.hasUnknownSource ? write(store, build, farmUrl) : undefined;
    });
  }

  /** An error in writing a report is only logged, since it must not roll back what is being reported. */
  private publish(write: (farmUrl: string) => ReportEvent | undefined): void {
    const { store, log, reporters } = this.deps;
    if (reporters.isEmpty) return;
    try {
      store.transaction(() => {
        const event = write(this.deps.farmUrl());
        if (event) reporters.publish(event);
      });
    } catch (error) {
      log.error({ err: error }, 'A report could not be written');
    }
  }
}
