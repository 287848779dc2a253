import type { TestName, TestStatus } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Excerpt, firstLine } from '../excerpt.ts';
import { UNFINISHED } from '../log-parser.ts';
import { Run, type RunnerParser, type RunSink } from './run.ts';

const START = /^\[={10}\] Running \d+ tests? from /;
const RUN = /^\[ RUN {6}\] (\S+)$/;
// What a test prints with no final newline runs into its verdict.
const VERDICT = /\[(?: {7}(OK) | {2}(FAILED) {2}| {2}SKIPPED )\] ([^\s,.]+\.[^\s,]+)/;
const DURATION = / \((\d+) ms\)$/;
const FIXTURE = /^\[ {2}FAILED {2}\] (\S+): (SetUpTestSuite or TearDownTestSuite)$/;
const RAN = /^\[={10}\] (\d+) tests? from \d+ test \w+ ran\./;
const PASSED = /^\[ {2}PASSED {2}\] (\d+) tests?\.$/;
const PLACE = /^\S.*(?::\d+: (?:Failure|Skipped)\n|\(\d+\): error: )|^unknown file: Failure\n/m;

/** Reads GoogleTest, also with `--gtest_brief`, which names only failures. */
export class GoogleTestParser implements RunnerParser {
  static readonly firstLine = /^\[={10}\] |^\S+:\d+: Failure$/;
  private readonly run: Run;
  private running: { path: string; row: number } | undefined;
  private output = new Excerpt();
  private ran = 0;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('GoogleTest', sink);
  }

  read(line: Line): void {
    const { text, row } = line;
    if (!text.includes('] ')) {
      this.output.addLine(text);
      return;
    }
    const path = RUN.exec(text)?.[1];
    const verdict = VERDICT.exec(text);
    const passed = PASSED.exec(text)?.[1];
    const [, suite, fixture] = FIXTURE.exec(text) ?? [];
    this.ran = Number(RAN.exec(text)?.[1] ?? this.ran);
    if (START.test(text)) {
      this.end();
      this.run.hasStarted = true;
    } else if (path && this.run.hasStarted) {
      this.running = { path, row };
      this.output = new Excerpt();
    } else if (verdict && (this.running ? verdict[3] === this.running.path : DURATION.test(text))) {
      this.output.add(text.slice(0, verdict.index));
      const duration = DURATION.exec(text)?.[1];
      const status = verdict[1] ? 'passed' : verdict[2] ? 'failed' : 'skipped';
      this.add(verdict[3] ?? '', status, row, duration ? Number(duration) : undefined);
    } else if (passed) {
      const skipped = this.ran - Number(passed) - this.run.failures;
      this.run.finish({ passed: Number(passed), skipped }, line);
    } else if (suite && fixture) {
      this.sink.add({ suite, name: fixture, status: 'failed', row });
    } else {
      this.output.addLine(text);
    }
  }

  end(): void {
    if (this.running) {
      const { path, row } = this.running;
      this.run.add({
        ...identify(path),
        status: 'failed',
        message: UNFINISHED,
        output: this.output.text,
        row,
      });
    }
    this.running = undefined;
    this.run.abandon();
  }

  private add(path: string, status: TestStatus, row: number, durationMs: number | undefined): void {
    const output = status === 'passed' ? undefined : this.output.text;
    const message = assertionIn(output) ?? firstLine(output);
    this.run.add({ ...identify(path), status, message, output, durationMs, row: this.running?.row ?? row });
    this.running = undefined;
    this.output = new Excerpt();
  }
}

/** What GoogleTest says of the first assertion that failed. */
export function assertionIn(output = ''): string | undefined {
  const place = PLACE.exec(output);
  if (!place) return undefined;
  const rest = output.slice(place.index + place[0].length);
  return rest.slice(0, /^(?:$|\[ {2}[A-Z]|\S+:\d+: Failure$)/m.exec(rest)?.index).trim();
}

function identify(path: string): TestName {
  const at = path.indexOf('.');
  return { suite: path.slice(0, Math.max(at, 0)), name: path.slice(at + 1) };
}
