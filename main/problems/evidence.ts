import type { Outcome, Resolution, Subject } from '../model/problem.ts';
import { isFailure, isPass } from '../model/result.ts';
import type { TestView } from '../model/views/results/findings.ts';
import type { Build } from '../store/builds/builds.ts';
import type { StepRecord } from '../store/builds/steps.ts';
import type { Store } from '../store/store.ts';
import { stepsBeforeInfrastructureFailure } from './infrastructure-failure.ts';

type Tables = Pick<Store, 'builds' | 'buildsets' | 'findings' | 'steps'>;

export interface Failure extends Subject {
  readonly message: string;
  readonly record: StepRecord;
  /** Missing for a step that failed with no failed test. */
  readonly result?: TestView;
}

/** What one build shows of its steps and tests. */
export class Evidence {
  private readonly steps: StepRecord[];
  /** The steps whose results say something about the commit. */
  private readonly validSteps: StepRecord[];

  constructor(
    private readonly store: Tables,
    readonly build: Build,
  ) {
    this.steps = store.steps.ofBuild(build.id);
    this.validSteps = stepsBeforeInfrastructureFailure(store, this.steps);
  }

  /**
   * How a step or a test fared in this build. A test is `absent` if its step ran to the end without it. A missing
   * step and its tests are `absent` if the build passed and came from a pipeline, since a commit can add a step
   * only there.
   */
  outcomeOf({ step, suite, test }: Subject): Outcome | 'absent' {
    if (!this.step(step)) {
      const { id, result } = this.build;
      return result && isPass(result) && this.store.builds.definition(id).pipeline ? 'absent' : 'unknown';
    }
    const record = this.validSteps.find(({ name }) => name === step);
    if (!record?.result || record.result === 'skipped') return 'unknown';
    const hasRun = isPass(record.result) || (record.result === 'failure' && record.failed > 0);
    if (test === null) {
      if (hasRun && !record.hasOwnFailure) return 'passed';
      return record.result === 'failure' ? 'failed' : 'unknown';
    }

    const status = this.store.findings.statusOf(this.build.id, record.id, { suite, name: test });
    if (status === 'passed' || status === 'failed') return status;
    if (!hasRun || record.hasIncompleteTests) return 'unknown';
    // A runner that names only its failures does not tell a test that passed from one that is not there.
    return record.unnamedPasses > 0 && status === undefined ? 'passed' : 'absent';
  }

  /** The words for a subject whose outcome is `passed`. If the runner did not name the test, it only "did not fail". */
  passInWords({ step, suite, test }: Subject): string {
    const record = this.step(step);
    const isUnnamed =
      test !== null &&
      record?.unnamedPasses &&
      !this.store.findings.statusOf(this.build.id, record.id, { suite, name: test });
    return isUnnamed ? 'did not fail' : 'passed';
  }

  /** Why this build closes a subject's problem, if it does. A test that is skipped still exists. */
  resolutionOf(subject: Subject): Resolution | undefined {
    const { step, suite, test } = subject;
    const record = this.step(step);
    if (!record) return 'stepRemoved';
    const outcome = this.outcomeOf(subject);
    if (outcome === 'passed') return 'passed';
    if (outcome !== 'absent' || test === null || record.result === 'failure') return undefined;
    const isListed = this.store.findings.statusOf(this.build.id, record.id, { suite, name: test });
    return isListed ? undefined : 'testRemoved';
  }

  step(name: string): StepRecord | undefined {
    return this.steps.find((step) => step.name === name);
  }

  /** The names of the steps that failed before this one. */
  failedBefore(step: string): string[] {
    const position = this.steps.findIndex(({ name }) => name === step);
    return this.steps
      .slice(0, Math.max(position, 0))
      .filter(({ result }) => result !== null && isFailure(result))
      .map(({ name }) => name);
  }

  /** The steps that failed for a reason other than their tests, and then the failed tests. */
  failures(limit: number): Failure[] {
    if (this.countFailures() === 0) return [];
    const tests = this.store.findings.failed(this.build.id, limit).flatMap((result) => {
      const { step, suite, name: test, message } = result;
      const record = this.step(step);
      return record ? { step, suite, test, message: message ?? '', record, result } : [];
    });
    const steps = this.failedSteps().map((record) => ({
      ...{ step: record.name, suite: '', test: null },
      message: record.text,
      record,
    }));
    return [...steps, ...tests].slice(0, limit);
  }

  /** The failures that the commit may have caused. */
  failuresOfCommit(limit: number): Failure[] {
    return this.failures(limit).filter(({ record }) => this.validSteps.includes(record));
  }

  countFailures(): number {
    return this.steps.reduce((sum, { failed }) => sum + failed, this.failedSteps().length);
  }

  private failedSteps(): StepRecord[] {
    return this.steps.filter(
      ({ result, failed, hasOwnFailure }) =>
        result !== null && isFailure(result) && (failed === 0 || hasOwnFailure),
    );
  }
}

export function keyOf({ step, suite, test }: Subject): string {
  return JSON.stringify([step, suite, test]);
}
