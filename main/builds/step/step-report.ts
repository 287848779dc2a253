import { createHash } from 'node:crypto';
import { TimeSlice } from '../../../agent/protocol/time-slice.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { UserError } from '../../errors/user-error.ts';
import {
  charactersIn,
  countsInWords,
  type Diagnostic,
  type Link,
  severities,
  type TestName,
  type TestResult,
  testStatuses,
} from '../../model/findings.ts';
import type { StepOutcome } from '../../sdk/step.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import type { StepRecord } from '../../store/steps.ts';
import type { BuildSetup, WithStore } from '../context.ts';
import { type Expectation, type Metrics, OUTPUT_METRIC, remainingMs } from '../eta.ts';
import { type Mentions, mentionsIn } from './places/find-place.ts';
import { checkoutFolderOf, repositoryPaths } from '../../model/repository-paths.ts';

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
const MAX_NAME_LENGTH = 1000;
const MAX_MESSAGE_LENGTH = 4 * 1024;
const MAX_OUTPUT_LENGTH = 64 * 1024;
/** Tests and diagnostics beyond these limits are counted, but not listed. */
const MAX_LISTED_TESTS = 1_000_000;
const MAX_LISTED_DIAGNOSTICS = 10_000;
const MAX_LINKS = 100;
/** Only this many failed tests can be found to be flaky when the step is tried again. */
const MAX_REMEMBERED_FAILURES = 100_000;

/** Only this many failed tests get a file and line, or are found to be flaky by a runner that names no passes. */
const MAX_FOLLOWED_FAILURES = 1000;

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
  private attempt = 0;
  /** The attempt in which each test first failed, by a digest of its name. */
  private readonly firstFailures = new Map<string, number>();
  /** Tests that failed in an earlier attempt, and that this one has not named. */
  private readonly unheardOf = new Map<string, TestName>();
  private readonly failedNames: TestName[] = [];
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
    this.attempt += 1;
    this.mentions.clear();
    for (const test of this.failedNames) this.unheardOf.set(digestOf(test), test);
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
    // Progress shows only in the estimate.
    if (this.expected) this.changed();
  }

  addOutput(bytes: number): void {
    this.setProgress(OUTPUT_METRIC, (this.metrics[OUTPUT_METRIC] ?? 0) + bytes);
  }

  addTest(reported: TestResult): void {
    if (!testStatuses.includes(reported.status))
      throw new TypeError(`A test's status is one of ${testStatuses.join(', ')}.`);
    const test = this.withRepositoryPaths(reported);
    this.counts[test.status] += 1;
    const { store, clock, build } = this.context;
    const named = { suite: test.suite.slice(0, MAX_NAME_LENGTH), name: test.name.slice(0, MAX_NAME_LENGTH) };
    const isMuted =
      test.status === 'failed' && store.mutes.of(build.builder, named, clock.now()) !== undefined;
    if (isMuted) this.muted += 1;
    if (this.unheardOf.size > 0) this.unheardOf.delete(digestOf(named));
    if (this.counts[test.status] <= MAX_LISTED_TESTS) {
      if (test.status === 'failed') this.rememberFailure(named);
      const listed = {
        ...test,
        flaky: test.flaky || (test.status === 'passed' && this.hasFailedBefore(named)),
        ...named,
        isMuted,
        message: test.message?.slice(0, MAX_MESSAGE_LENGTH) || undefined,
        output: test.output?.slice(0, MAX_OUTPUT_LENGTH) || undefined,
        line: wholeOrNothing(test.line),
        row: wholeOrNothing(test.row),
      };
      this.unsaved.tests.push(listed);
      this.unsavedCharacters += charactersIn(listed);
    }
    // Tests that come from a report file all come at the end, and would hold the estimate at zero until then.
    if (test.row !== undefined) this.metrics.tests = (this.metrics.tests ?? 0) + 1;
    this.changed();
  }

  countTests({ passed, skipped }: { passed: number; skipped: number }): void {
    if (![passed, skipped].every((count) => Number.isSafeInteger(count) && count >= 0))
      throw new TypeError('A count of tests is a whole number.');
    const recovered = [...this.unheardOf.values()].slice(0, passed);
    for (const test of recovered) this.addTest({ ...test, status: 'passed' });
    this.counts.passed += passed - recovered.length;
    this.counts.unnamedPasses += passed - recovered.length;
    this.counts.skipped += skipped;
    this.changed();
  }

  /** Saves the failed tests, and gives what each says of its place, by its id. */
  placesOfFailures(): ReadonlyMap<number, Mentions> {
    this.save();
    return this.mentions;
  }

  addDiagnostic(diagnostic: Diagnostic): void {
    const severity = severities.includes(diagnostic.severity) ? diagnostic.severity : 'warning';
    if (++this.counts[`${severity}s`] <= MAX_LISTED_DIAGNOSTICS) {
      const { file, line, column, row, message } = diagnostic;
      this.unsaved.diagnostics.push({
        severity,
        message: message.slice(0, MAX_MESSAGE_LENGTH),
        file: file && this.inRepository(file.slice(0, MAX_NAME_LENGTH)),
        line: wholeOrNothing(line),
        column: wholeOrNothing(column),
        row: wholeOrNothing(row),
      });
    }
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

  /** A name may be a path too, and must be the same in a try, on another worker and in the base. */
  private withRepositoryPaths(test: TestResult): TestResult {
    const { suite, name, message, output, file } = test;
    const shorten = (text: string): string => this.inRepository(text.slice(0, 2 * MAX_OUTPUT_LENGTH));
    return {
      ...test,
      suite: shorten(suite),
      name: shorten(name),
      message: message && shorten(message),
      output: output && shorten(output),
      file: file && shorten(file),
    };
  }

  private inRepository(text: string): string {
    const { definition, store } = this.context;
    this.pathsInRepository ??= repositoryPaths(
      checkoutFolderOf(definition),
      store.stepEnvironments.find(this.record.id)?.folder,
    );
    return this.pathsInRepository(text);
  }

  private rememberFailure(test: TestName): void {
    if (this.firstFailures.size >= MAX_REMEMBERED_FAILURES) return;
    const key = digestOf(test);
    if (this.firstFailures.has(key)) return;
    this.firstFailures.set(key, this.attempt);
    if (this.failedNames.length < MAX_FOLLOWED_FAILURES) this.failedNames.push(test);
  }

  private hasFailedBefore(test: TestName): boolean {
    return this.attempt > 1 && (this.firstFailures.get(digestOf(test)) ?? this.attempt) < this.attempt;
  }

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
        if (test.status === 'failed' && this.mentions.size < MAX_FOLLOWED_FAILURES)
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

function digestOf({ suite, name }: TestName): string {
  return createHash('sha256').update(`${suite}\0${name}`).digest('base64');
}

function wholeOrNothing(value: number | undefined): number | undefined {
  return Number.isSafeInteger(value) ? value : undefined;
}
