import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import {
  charactersIn,
  countsInWords,
  type Diagnostic,
  type Link,
  type TestResult,
  testStatuses,
} from '../../model/findings.ts';
import { checkoutFolderOf, repositoryPaths } from '../../model/source/repository-paths.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import type { StepRecord } from '../../store/builds/steps.ts';
import type { BuildSetup, WithStore } from '../context.ts';
import { type Expectation, type Metrics, OUTPUT_METRIC, remainingMs } from '../eta.ts';
import { clipDiagnostic, clipTest, MAX_NAME_LENGTH, severityOf } from './clip-findings.ts';
import { EarlierFailures } from './earlier-failures.ts';
import { type Mentions, mentionsIn } from './places/find-place.ts';

export interface ReportContext
  extends
    BuildSetup,
    WithStore<'builds' | 'steps' | 'findings' | 'mutes' | 'stepEnvironments' | 'replayable'> {
  readonly clock: Clock;
  readonly secrets: BuildSecrets;
  /** What each step, by name, took in earlier builds. */
  readonly expectations: ReadonlyMap<string, Expectation>;
}

const SAVE_EVERY_MS = 250;
// Findings are saved early at these limits, which keep each write to a few milliseconds.
const MAX_UNSAVED = 500;
const MAX_UNSAVED_CHARACTERS = 1024 * 1024;

const MAX_TEXT_LENGTH = 500;
/** Tests and diagnostics beyond these limits are counted, but not listed. */
const MAX_LISTED_TESTS = 1_000_000;
const MAX_LISTED_DIAGNOSTICS = 10_000;
const MAX_LINKS = 100;
/** Only this many failed tests get a file and line. */
const MAX_PLACED_FAILURES = 1000;

const NO_COUNTS = { passed: 0, failed: 0, skipped: 0, unnamedPasses: 0, errors: 0, warnings: 0, notices: 0 };

/**
 * What a running step reports of itself: text, progress, tests, diagnostics and links. None of it is
 * journalled. A replay starts from nothing and reports it all again, so nothing is counted twice.
 */
export class StepReport {
  /** True from the start of a checkout until it has succeeded. */
  isCheckingOut = false;
  checkedOut: { repository: string; revision: string } | undefined;
  /** True if the step has failed tests, and would fail without them too. */
  hasOwnFailure = false;
  private text = '';
  private counts = { ...NO_COUNTS };
  private muted = 0;
  private links: Link[] = [];
  private metrics: Metrics = {};
  private unsaved: { tests: (TestResult & { isMuted: boolean })[]; diagnostics: Diagnostic[] } = {
    tests: [],
    diagnostics: [],
  };
  private unsavedCharacters = 0;
  private startedAt = 0;
  private readonly earlierFailures = new EarlierFailures();
  private readonly mentions = new Map<number, Mentions>();
  private pathsInRepository: ((text: string) => string) | undefined;
  private cancelSave: (() => void) | undefined;

  constructor(
    private readonly context: ReportContext,
    private readonly record: StepRecord,
    private readonly signal: AbortSignal,
  ) {
    signal.addEventListener('abort', () => this.cancelSave?.());
  }

  get failedTests(): { all: number; muted: number } {
    return { all: this.counts.failed, muted: this.muted };
  }

  get testCount(): number {
    return this.counts.passed + this.counts.failed + this.counts.skipped;
  }

  /** Deletes what an earlier attempt, or the run before a restart, has listed. */
  async clearFindings(): Promise<void> {
    const { store } = this.context;
    const slice = new TimeSlice();
    this.unsaved = { tests: [], diagnostics: [] };
    while (store.findings.hasAny(this.record.id)) {
      store.replayable(() => store.findings.deleteSome(this.record.id));
      if (slice.isOver) await slice.next(this.signal);
    }
  }

  /** Starts an attempt. Of an earlier one it remembers only which tests failed. */
  begin(startedAt: number): void {
    const { store } = this.context;
    Object.assign(this, { text: '', counts: { ...NO_COUNTS }, muted: 0, links: [], metrics: {}, startedAt });
    this.earlierFailures.beginAttempt();
    this.mentions.clear();
    this.isCheckingOut = false;
    this.hasOwnFailure = false;
    store.replayable(() => {
      store.steps.update(this.record.id, { startedAt });
      this.save();
    });
  }

  setText(text: string): void {
    this.text = this.context.secrets.mask(text);
    this.changed();
  }

  /** For a split step, whose batches report the findings. */
  setCounts(counts: Partial<typeof NO_COUNTS>): void {
    this.counts = { ...NO_COUNTS, ...counts };
    this.changed();
  }

  setProgress(metric: string, value: number): void {
    if (Number.isFinite(value)) this.metrics[metric] = value;
    // Progress is shown only through the estimated end, so without an estimate there is nothing to save.
    if (this.expected) this.changed();
  }

  addOutput(bytes: number): void {
    this.setProgress(OUTPUT_METRIC, (this.metrics[OUTPUT_METRIC] ?? 0) + bytes);
  }

  addTest(reported: TestResult): void {
    if (!testStatuses.includes(reported.status))
      throw new TypeError(`A test's status is one of ${testStatuses.join(', ')}.`);
    const test = clipTest(reported, this.inRepository);
    this.counts[test.status] += 1;
    const { store, clock, build } = this.context;
    const named = { suite: test.suite, name: test.name };
    const isMuted =
      test.status === 'failed' && store.mutes.of(build.builder, named, clock.now()) !== undefined;
    if (isMuted) this.muted += 1;
    this.earlierFailures.noteReported(named);
    if (this.counts[test.status] <= MAX_LISTED_TESTS) {
      if (test.status === 'failed') this.earlierFailures.noteFailed(named);
      const flaky = test.flaky || (test.status === 'passed' && this.earlierFailures.includes(named));
      this.unsaved.tests.push({ ...test, flaky, isMuted });
      this.unsavedCharacters += charactersIn(test);
    }
    // Tests that come from a report file all come at the end, and would hold the estimate at zero until then.
    if (reported.row !== undefined) this.metrics.tests = (this.metrics.tests ?? 0) + 1;
    this.changed();
  }

  countTests({ passed, skipped }: { passed: number; skipped: number }): void {
    if (![passed, skipped].every((count) => Number.isSafeInteger(count) && count >= 0))
      throw new TypeError('A count of tests is a whole number.');
    const recovered = this.earlierFailures.notReportedAgain().slice(0, passed);
    for (const test of recovered) this.addTest({ ...test, status: 'passed' });
    this.counts.passed += passed - recovered.length;
    this.counts.unnamedPasses += passed - recovered.length;
    this.counts.skipped += skipped;
    this.changed();
  }

  /** Saves the failed tests, and returns the files and lines that each one mentions, by the id of its row. */
  placesOfFailures(): ReadonlyMap<number, Mentions> {
    this.save();
    return this.mentions;
  }

  addDiagnostic(diagnostic: Diagnostic): void {
    if (++this.counts[`${severityOf(diagnostic)}s`] <= MAX_LISTED_DIAGNOSTICS)
      this.unsaved.diagnostics.push(clipDiagnostic(diagnostic, this.inRepository));
    this.changed();
  }

  addLink(name: string, url: string): void {
    if (!/^https?:\/\/\S{1,4000}$/i.test(url))
      throw new UserError('invalid', `The link "${name}" needs an http or https URL.`);
    if (this.links.length >= MAX_LINKS)
      throw new UserError('invalid', `A step can have at most ${MAX_LINKS} links.`);
    this.links.push({ name: name.slice(0, MAX_NAME_LENGTH), url });
    this.changed();
  }

  finish({ result, text = '', incomplete = false }: StepOutcome, endedAt = Infinity): void {
    const { store, clock } = this.context;
    this.text = this.context.secrets.mask(text);
    this.save();
    // Skipping a step takes no time, even if the master comes to it late.
    const skippedAt =
      result === 'skipped' &&
      this.startedAt === 0 &&
      store.steps.latestEnd(this.record.build, this.record.part);
    const finishedAt = skippedAt || Math.max(Math.min(endedAt, clock.now()), this.startedAt);
    store.steps.update(this.record.id, {
      result,
      finishedAt,
      eta: null,
      hasIncompleteTests: Number(incomplete),
      hasOwnFailure: Number(this.hasOwnFailure),
      hasFailedCheckout: Number(result === 'failure' && this.isCheckingOut),
      repository: this.checkedOut?.repository ?? null,
      checkoutRevision: this.checkedOut?.revision ?? null,
    });
  }

  private readonly inRepository = (text: string): string => {
    const { definition, store } = this.context;
    this.pathsInRepository ??= repositoryPaths(
      checkoutFolderOf(definition),
      store.stepEnvironments.find(this.record.id)?.folder,
    );
    return this.pathsInRepository(text);
  };

  private changed(): void {
    if (this.signal.aborted) return;
    const count = this.unsaved.tests.length + this.unsaved.diagnostics.length;
    if (count >= MAX_UNSAVED || this.unsavedCharacters >= MAX_UNSAVED_CHARACTERS) this.save();
    else this.cancelSave ??= this.context.clock.after(SAVE_EVERY_MS, () => this.save());
  }

  private save(): void {
    const { store, build } = this.context;
    const { id, name } = this.record;
    this.cancelSave?.();
    this.cancelSave = undefined;
    this.unsavedCharacters = 0;
    const eta = this.estimate();
    store.replayable(() => {
      for (const test of this.unsaved.tests.splice(0)) {
        const listed = store.findings.addTest(build.id, id, test, test.isMuted);
        if (test.status === 'failed' && this.mentions.size < MAX_PLACED_FAILURES)
          this.mentions.set(listed, mentionsIn(test));
      }
      for (const diagnostic of this.unsaved.diagnostics.splice(0))
        store.findings.addDiagnostic(id, diagnostic);
      const text = [countsInWords(this.counts), this.text]
        .filter(Boolean)
        .join('; ')
        .slice(0, MAX_TEXT_LENGTH);
      const json = { links: JSON.stringify(this.links), metrics: JSON.stringify(this.metrics) };
      store.steps.update(id, { ...this.counts, ...json, text, eta: eta.step });
      if (this.record.part === null) store.builds.update(build, { text: name, eta: eta.build });
    });
  }

  private get expected(): Expectation | undefined {
    const own = this.context.definition.steps[this.record.position];
    return own?.useProgress ? this.context.expectations.get(this.record.name) : undefined;
  }

  private estimate(): { step: number | null; build: number | null } {
    const { clock, definition, expectations } = this.context;
    const { expected } = this;
    if (!expected) return { step: null, build: null };
    const later = definition.steps.slice(this.record.position + 1);

    const step = clock.now() + remainingMs(expected, clock.now() - this.startedAt, this.metrics);
    return {
      step,
      build: later.reduce((end, { name }) => end + (expectations.get(name)?.durationMs ?? 0), step),
    };
  }
}
