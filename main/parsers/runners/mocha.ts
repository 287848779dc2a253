import type { TestCounts } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { MAX_PARENT_LENGTH, SUITE_SEPARATOR } from '../subtests.ts';
import { Outline } from './outline.ts';
import { Run, type RunnerParser, type RunSink, unconfirmedTests } from './run.ts';

// The marks are spelt as escapes, since the bundle must be ASCII: ✔, ✓ and √.
const TEST = /^((?: {2})+)(?:([\u2714\u2713\u221a])|(-)|\d+\)) (.+)$/;
const DURATION = / \((\d+)ms\)$/;
const PASSING = /^ {2}(\d+) passing \(\d+[a-z]+\)$/;
const OTHERS = /^ {2}(\d+) (pending|failing)$/;
const FAILURE = /^ {2}(\d+)\) (.*)$/;
const HOOK = /^"(?:before|after) (?:all|each)" hook/;
const MAX_TITLES = 32;

/** Reads Mocha's `spec` reporter. Nothing marks its start, so its tests count only once the summary comes. */
export class MochaParser implements RunnerParser {
  static readonly firstLine = /^ {2}\S/;
  private readonly run: Run;
  private readonly tree = new Outline();
  private readonly unconfirmed = unconfirmedTests();
  private summary: (TestCounts & { row: number }) | undefined;
  /** A failure's heading has a line for each suite, and ends with a colon. */
  private heading: { titles: string[]; row: number } | undefined;
  private previous = '';

  constructor(private readonly sink: RunSink) {
    this.run = new Run('Mocha', sink);
  }

  read(line: Line): void {
    if (line.stream === 'stderr') return;
    if (!this.summary || !this.readEpilogue(this.summary, line)) this.readTree(line);
    this.previous = line.text;
  }

  end(): void {
    if (!this.summary) return;
    // Only the last results, as many as the summary counts, are Mocha's. Earlier lines came from another program.
    const left = { ...this.summary };
    const own = this.unconfirmed
      .takeAll()
      .reverse()
      .filter(({ status }) => left[status]-- > 0);
    for (const test of own.reverse()) this.run.add(test);
    this.run.finish(this.summary, this.summary);
    this.summary = undefined;
    this.heading = undefined;
  }

  private readTree({ text, row }: Line): void {
    if (!text.startsWith('  ')) return;
    const passing = PASSING.exec(text)?.[1];
    const [, margin, passed, pending, title = ''] = TEST.exec(text) ?? [];
    if (passing) {
      this.summary = { passed: Number(passing), failed: 0, skipped: 0, row };
    } else if (!margin) {
      // A top-level suite follows a blank line or a top-level test. That tells it apart from most output of tests.
      if (this.previous === '' || TEST.exec(this.previous)?.[1] === '  ' || text.startsWith('   '))
        this.tree.read(text);
    } else if (passed ?? pending) {
      const duration = DURATION.exec(title);
      this.unconfirmed.hold({
        suite: this.tree.suiteAt(margin),
        name: title.slice(0, duration?.index),
        status: passed ? 'passed' : 'skipped',
        durationMs: duration ? Number(duration[1]) : undefined,
        row,
      });
    }
  }

  /** Gives false for the first line after the run. */
  private readEpilogue(summary: TestCounts, { text, row }: Line): boolean {
    const [, count, kind] = OTHERS.exec(text) ?? [];
    const [, number, title = ''] = FAILURE.exec(text) ?? [];
    const isLast = this.run.failures >= summary.failed;
    if (this.heading) {
      this.addTitle(this.heading, text.trim());
    } else if (count && this.run.failures === 0) {
      summary[kind === 'failing' ? 'failed' : 'skipped'] = Number(count);
    } else if (!isLast && Number(number) === this.run.failures + 1) {
      this.heading = { titles: [], row };
      this.addTitle(this.heading, title);
    } else if (this.run.isExplaining && !(isLast && text === '' && /^(?: +at |$)/.test(this.previous))) {
      this.run.addDetail(text.replace(/^ {5,6}/, ''));
    } else if (text !== '' || this.run.isExplaining) {
      this.end();
      return false;
    }
    return true;
  }

  private addTitle({ titles, row }: NonNullable<MochaParser['heading']>, title: string): void {
    if (!title.endsWith(':') && titles.length < MAX_TITLES) {
      titles.push(title.slice(0, MAX_PARENT_LENGTH));
      return;
    }
    this.run.explain({ suite: titles.join(SUITE_SEPARATOR), name: title.replace(/:$/, ''), row });
    if (HOOK.test(title)) this.sink.incomplete('a hook of Mocha failed, so some tests may not have run');
    this.heading = undefined;
  }
}
