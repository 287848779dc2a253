import type { Result } from '../model/result.ts';

export interface ModelBuild {
  readonly builder: string;
  readonly number: number;
  /** A branch, or the whole ref of a tag. Null for a commit that was forced by its id. */
  readonly ref: string | null;
  readonly revision: string;
  readonly isTry?: boolean;
  /** Null while it runs. */
  result: Result | null;
}

const isTag = (ref: string | null) => ref?.startsWith('refs/tags/') ?? false;
const hasVerdict = ({ result }: ModelBuild) => result !== null && result !== 'cancelled';

/** The rules of status, as plainly and slowly as they can be written. Builds are added in the order of their start. */
export class StatusModel {
  readonly parents = new Map<string, string | undefined>();
  readonly tips = new Map<string, string>();
  readonly builds: ModelBuild[] = [];

  /** The commit itself comes first. */
  ancestors(revision: string | undefined): string[] {
    return revision === undefined ? [] : [revision, ...this.ancestors(this.parents.get(revision))];
  }

  /** The builds that count for a ref: those of its newest commit first, and of one commit the latest first. */
  private buildsOf(ref: string): ModelBuild[] {
    const commits = this.ancestors(this.tips.get(ref)).slice(0, isTag(ref) ? 1 : undefined);
    const counts = (build: ModelBuild) =>
      !build.isTry && (isTag(ref) ? build.ref === ref : !isTag(build.ref));
    return commits.flatMap((revision) =>
      this.builds.filter((build) => build.revision === revision && counts(build)).reverse(),
    );
  }

  verdictOn(ref: string, builder: string): ModelBuild | undefined {
    return this.buildsOf(ref).find((build) => build.builder === builder && hasVerdict(build));
  }

  verdictOfBuilder(builder: string): ModelBuild | undefined {
    const all = this.builds.filter(
      (build) => build.builder === builder && hasVerdict(build) && !build.isTry && !isTag(build.ref),
    );
    return this.verdictOn('main', builder) ?? all.findLast(({ ref }) => ref === 'main') ?? all.at(-1);
  }

  ofRef(ref: string) {
    const builds = this.buildsOf(ref);
    const revision = builds.find(({ result }) => result !== 'cancelled')?.revision ?? this.tips.get(ref);
    return this.statusOf(revision, builds);
  }

  ofCommit(revision: string) {
    return this.statusOf(
      revision,
      this.builds.filter((build) => build.revision === revision && !build.isTry).reverse(),
    );
  }

  private statusOf(revision: string | undefined, builds: ModelBuild[]) {
    const shown = [...new Set(builds.map(({ builder }) => builder))].sort().flatMap((builder) => {
      const own = builds.filter((build) => build.builder === builder);
      const nearest = own.find(({ result }) => result !== 'cancelled')?.revision;
      const ofNearest = own.filter((build) => build.revision === nearest);
      return (
        ofNearest.find(({ result }) => result === null) ??
        ofNearest.find(hasVerdict) ??
        own.find((build) => build.revision === revision) ??
        []
      );
    });
    const has = (...results: (Result | null)[]) => shown.some(({ result }) => results.includes(result));
    const isComplete = shown.length > 0 && !has('cancelled');
    return {
      revision,
      state: has(null) ? 'pending' : has('failure', 'exception') ? 'failed' : isComplete ? 'passed' : 'none',
      builds: shown.map(({ builder, number, result }) => ({ builder, number, result })),
    };
  }
}
