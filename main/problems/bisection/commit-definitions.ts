import type { Submission } from '../../model/buildset.ts';
import { pipelineOfName } from '../../model/pipeline.ts';
import type { CommitReader } from '../../pipelines/commit-reader.ts';
import { withComputed } from '../../pipelines/computed-matrix.ts';
import type { Build } from '../../store/builds/builds.ts';

/** A commit that a bisection wants built. */
export interface Candidate {
  readonly revision: string;
  /** False if its pipeline has errors, or lacks the builder. */
  readonly isBuildable: boolean;
  readonly definitions?: Submission['definitions'];
}

/** Reads the pipelines of the commits that bisections want next, since each commit is built by its own file. */
export class CommitDefinitions {
  /** By commit range and builder. Null while they are being read. */
  private readonly candidates = new Map<string, Candidate[] | null>();

  constructor(
    private readonly reader: Pick<CommitReader, 'read'>,
    private readonly onRead: () => void,
  ) {}

  /**
   * The candidates for these revisions. It returns none while their pipelines are being read, so call it again
   * after `onRead`. A builder of `farm.yaml` needs no reading.
   */
  take(commitRange: number, { builder, branch }: Build, revisions: readonly string[]): Candidate[] {
    const repository = pipelineOfName(builder);
    if (repository === undefined) return revisions.map((revision) => ({ revision, isBuildable: true }));
    const key = `${commitRange} ${builder}`;
    const read = this.candidates.get(key);
    if (read === null) return [];
    this.candidates.delete(key);
    const wanted = read?.filter(({ revision }) => revisions.includes(revision)) ?? [];
    if (wanted.length > 0 || revisions.length === 0) return wanted;

    this.candidates.set(key, null);
    const reading = revisions.map(async (revision): Promise<Candidate> => {
      const pipeline = await this.reader.read({ repository, branch, revision }).catch(() => undefined);
      const definitions = pipeline && withComputed(pipeline.builders, builder);
      return { revision, isBuildable: definitions?.has(builder) ?? false, definitions };
    });
    void Promise.all(reading).then((candidates) => {
      this.candidates.set(key, candidates);
      this.onRead();
    });
    return [];
  }
}
