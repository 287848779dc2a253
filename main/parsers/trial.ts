import type { TestResult, TestStatus } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';
import { Backlog } from './backlog.ts';
import { Excerpt } from './excerpt.ts';
import { type LogParser, type ParserOptions, type TestSink, UNFINISHED } from './log-parser.ts';

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_.]*`;
const START = new RegExp(String.raw`^( {4})?(${NAME}) \.\.\. `, 'u');
const HEADING = new RegExp(`^( {2})?(${NAME})$`, 'u');
const VERDICT = /\[(OK|FAIL|FAILURE|ERROR|SKIPPED|TODO|SUCCESS!\?!)\]$/;
const TEST_METHOD = /^[^.]+\..+\.test[^.]*$/;
const RULE = /^(?:={79}|-{79})$/;
const SUMMARY = /^Ran \d+ tests? in /;
const STATUSES: Record<string, TestStatus> = {
  FAIL: 'failed',
  FAILURE: 'failed',
  ERROR: 'failed',
  SKIPPED: 'skipped',
  TODO: 'skipped',
};

interface Details {
  readonly status: TestStatus;
  readonly row: number;
  readonly body: Excerpt;
  /** The last paragraph names the tests that the details are about. */
  paragraph: Excerpt;
}

/** Reads Twisted's trial, with its tree or verbose reporters. Tracebacks come after the last test. */
export class TrialParser implements LogParser {
  private readonly unexplained: Backlog;
  private headings = { module: '', class: '' };
  private running: { id: string; row: number } | undefined;
  private details: Details | undefined;
  private isAfterRule = false;
  private isUnderWay = false;

  constructor(
    private readonly sink: TestSink,
    private readonly options: ParserOptions,
  ) {
    this.unexplained = new Backlog(sink);
  }

  read({ text, row, stream }: Line): void {
    if (stream === 'stderr') return;
    const kind = this.isAfterRule && text.startsWith('[') ? VERDICT.exec(text)?.[1] : undefined;
    this.isAfterRule = RULE.test(text);
    if (this.isAfterRule) {
      this.closeDetails();
    } else if (kind) {
      this.details = {
        status: STATUSES[kind] ?? 'passed',
        row,
        body: new Excerpt(),
        paragraph: new Excerpt(),
      };
    } else if (this.details) {
      if (text === '') {
        this.details.body.addLine(`\n${this.details.paragraph.text ?? ''}`);
        this.details.paragraph = new Excerpt();
      } else {
        this.details.paragraph.addLine(text);
      }
    } else if (SUMMARY.test(text)) {
      this.isUnderWay = false;
      this.end();
    } else {
      this.readProgress(text, row);
    }
  }

  end(): void {
    this.closeDetails();
    this.unexplained.release();
    if (this.isUnderWay) {
      if (this.running) this.sink.add({ ...identify(this.running), status: 'failed', message: UNFINISHED });
      this.sink.incomplete('trial ended before its summary');
    }
    this.running = undefined;
  }

  private readProgress(text: string, row: number): void {
    const [, indent, name] = START.exec(text) ?? [];
    if (name) {
      const id = indent ? `${this.headings.module}.${this.headings.class}.${name}` : name;
      this.running = !this.options.isGuessing || TEST_METHOD.test(id) ? { id, row } : undefined;
      this.isUnderWay ||= !this.options.isGuessing;
    }
    if (!this.running) {
      const [, isClass, heading] = HEADING.exec(text) ?? [];
      if (heading) this.headings[isClass ? 'class' : 'module'] = heading;
      return;
    }
    const verdict = VERDICT.exec(text)?.[1];
    if (!verdict) return;
    const test = { ...identify(this.running), status: STATUSES[verdict] ?? 'passed' };
    if (test.status === 'passed') this.sink.add(test);
    else this.unexplained.hold(test, this.running.id);
    this.running = undefined;
    this.isUnderWay = true;
  }

  private closeDetails(): void {
    const { details } = this;
    this.details = undefined;
    if (!details || details.status === 'passed') return;
    const { status, row, body, paragraph } = details;
    const { text } = body;
    const reason = reasonIn(text);
    for (const id of new Set(paragraph.text?.split('\n'))) {
      const listed = this.unexplained.take(id);
      // What did not fit in the backlog has been added already.
      if (!listed && this.unexplained.hasOverflowed) continue;
      // A test that fails, and then fails to clean up, has details twice.
      const output = listed?.output ? joined(listed.output, text) : text;
      const message = listed?.message ?? reason;
      const worst = listed?.status === 'failed' ? 'failed' : status;
      const traceback = worst === 'failed' ? { output, row } : {};
      this.unexplained.hold(
        { ...identify({ id, row }), ...listed, status: worst, message, ...traceback },
        id,
      );
    }
  }
}

function identify({ id, row }: { id: string; row: number }): Pick<TestResult, 'suite' | 'name' | 'row'> {
  const dot = id.lastIndexOf('.');
  return { suite: id.slice(0, Math.max(dot, 0)), name: id.slice(dot + 1), row };
}

function joined(first: string, second = ''): string | undefined {
  const both = new Excerpt();
  for (const part of [first, second]) both.addLine(part);
  return both.text;
}

/** What follows the last frame of a traceback, or all of the text if there is none. */
function reasonIn(text = ''): string {
  const rest = text.slice(text.lastIndexOf('\n  File "') + 1);
  return rest.slice(Math.max(rest.search(/^\S/m), 0));
}
