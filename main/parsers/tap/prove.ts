import type { TestResult, TestStatus } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog } from '../backlog.ts';
import { firstLine } from '../excerpt.ts';
import { type LogParser, type ParserOptions, type TestSink, UNFINISHED } from '../log-parser.ts';
import { SUITE_SEPARATOR } from '../subtests.ts';
import { PerlDiagnostics } from './perl-diagnostics.ts';
import { TapParser } from './tap.ts';

const HEADING = /^(?:\[[\d:]+\] )?(\S+) \.{2,}(?: (.*))?$/;
const PASSED = /^ok(?: +(\d+) ms\b.*)?$/;
const SKIPPED = /^skipped: (.*)$/;
const FAILED = /^(?:Dubious, test returned|Failed \d+\/\d+ subtests|No subtests run|All \d+ subtests passed)/;

interface Script {
  readonly name: string;
  readonly row: number;
  readonly tap: TapParser;
  readonly listed: Set<TestStatus>;
}

/**
 * Reads TAP, by itself or under Perl's harness (`prove`, `make test`). The harness shows a script's TAP only
 * when it is verbose. Otherwise the script is the test.
 */
export class ProveParser implements LogParser {
  private readonly bare: TapParser;
  private readonly failures: Backlog;
  private readonly diagnostics = new PerlDiagnostics();
  private script: Script | undefined;

  constructor(
    private readonly sink: TestSink,
    private readonly options: ParserOptions,
  ) {
    this.bare = new TapParser(sink, options);
    this.failures = new Backlog(sink);
  }

  read(line: Line): void {
    if (line.stream === 'stderr') {
      this.diagnostics.read(line.text);
      if (!this.script) this.bare.read(line);
      return;
    }
    const [, name, rest = ''] = (line.text.includes(' ..') && HEADING.exec(line.text)) || [];
    if (name && (name.endsWith('.t') || (!this.options.isGuessing && /[./]/.test(name)))) {
      this.abandonScript();
      this.script = this.openScript(name, line.row);
      this.readVerdict(rest);
    } else if (!this.readVerdict(line.text)) {
      (this.script?.tap ?? this.bare).read(line);
    }
  }

  end(): void {
    this.abandonScript();
    this.bare.end();
    for (const test of this.failures.takeAll()) {
      const { suite, name } = test;
      const script = suite.split(SUITE_SEPARATOR, 1)[0];
      const diagnostic = script ? this.diagnostics.takeAbout(script, name) : this.diagnostics.allAbout(name);
      this.sink.add({
        ...test,
        message: test.message ?? firstLine(diagnostic),
        output: diagnostic ?? test.output,
      });
    }
  }

  private openScript(name: string, row: number): Script {
    const listed = new Set<TestStatus>();
    const sink: TestSink = {
      add: (test) => {
        listed.add(test.status);
        this.add({ ...test, suite: test.suite ? name + SUITE_SEPARATOR + test.suite : name });
      },
      countWaiting: (status, change) => this.sink.countWaiting(status, change),
      incomplete: (reason) => this.sink.incomplete(`in ${name}, ${reason}`),
    };
    return { name, row, listed, tap: new TapParser(sink, { isGuessing: false }) };
  }

  private readVerdict(text: string): boolean {
    if (!this.script) return false;
    // A bare "ok" is a test point while the script's plan is not met, and only after that the harness's verdict.
    const passed = !this.script.tap.awaitsPoints && PASSED.exec(text);
    const skipped = SKIPPED.exec(text);
    if (passed) this.closeScript({ status: 'passed', durationMs: Number(passed[1]) || undefined });
    else if (skipped) this.closeScript({ status: 'skipped', message: skipped[1] });
    else if (FAILED.test(text)) this.closeScript({ status: 'failed', message: text.trimEnd() });
    else return false;
    return true;
  }

  private abandonScript(): void {
    this.closeScript({ status: 'failed', message: UNFINISHED });
  }

  private closeScript(verdict: Omit<TestResult, 'suite' | 'name'>): void {
    if (!this.script) return;
    const { name, row, tap, listed } = this.script;
    this.script = undefined;
    tap.end();
    const isExplained = verdict.status === 'failed' ? listed.has('failed') : listed.size > 0;
    if (!isExplained) this.add({ ...verdict, suite: '', name, row });
  }

  private add(test: TestResult): void {
    if (test.status === 'failed') this.failures.hold(test);
    else this.sink.add(test);
  }
}
