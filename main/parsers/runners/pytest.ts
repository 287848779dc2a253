import type { TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog } from '../backlog.ts';
import { Excerpt, firstLine } from '../excerpt.ts';
import { Run, type RunnerParser, type RunSink, totalsIn } from './run.ts';

const SECTION = /^=+ (.+) =+$/;
const START = 'test session starts';
const SHORT_SUMMARY = 'short test summary info';
const KINDS: Record<string, string | undefined> = { FAILURES: 'FAILED', ERRORS: 'ERROR' };
const HEADING = /^_+ (?:ERROR (?:at \w+ of|collecting) )?((?!_ ).+) _+$/;
const TOTALS = /^(?:=+ )?(\d+ [a-z][\w, ]*|no tests ran) in [\d.]+s(?: \([\d:]+\))?(?: =+)?$/;
const WORDS = { passed: /^x?passed/, failed: /^(?:failed|error)/, skipped: /^(?:skipped|xfailed)/ };
const STOPPED = /^!+ (.+) !+$/;
// A parameter in brackets may hold anything, even the dash that comes before the message.
const LISTED = /^(FAILED|ERROR|SUBFAILED)(?:[([].{0,200}?[)\]])? ([^[]{1,1000}?(?:\[.*?\])?)(?: - (.*))?$/;
const VERBOSE = /^(?<id>[^\s:]+::.+?) (?<word>PASSED|XPASS|SKIPPED|XFAIL|RERUN)\b(?: \((?<reason>.*)\))?/;
const VERBOSE_XDIST = /^\[gw\d+\] (?:\[[ \d]+%\] )?(?<word>PASSED|XPASS|SKIPPED|XFAIL|RERUN) (?<id>.+)/;
const OWN_FILE = /^(\S+\.py):\d+: /m;
const ERROR_LINE = /^E {3,}(\S.*)$/m;

/** Reads pytest, which explains each failure under a short title, and gives the full names afterwards. */
export class PytestParser implements RunnerParser {
  static readonly firstLine =
    /^=+ (?:test session starts|FAILURES|ERRORS|short test summary info) =|^\d+ (?:passed|failed|skipped)\b/;
  private readonly run: Run;
  /** Failures with their details, keyed by kind and position, since the short summary lists them in the same order. */
  private readonly explained: Backlog;
  private readonly positions = new Map<string, number>();
  private details: { title: string; key: string; row: number; output: Excerpt } | undefined;
  private section = '';
  /** How many sessions that tests have started are still printing. */
  private nested = 0;
  private rerun: string | undefined;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('pytest', sink);
    this.explained = new Backlog({
      add: (test) => this.run.add(test),
      countWaiting: (status, change) => sink.countWaiting(status, change),
      incomplete: (reason) => sink.incomplete(reason),
    });
  }

  get isQuoting(): boolean {
    return this.details !== undefined;
  }

  read(line: Line): void {
    const { text, row, stream } = line;
    if (stream === 'stderr') return;
    const section = SECTION.exec(text)?.[1];
    const totals = TOTALS.exec(text)?.[1];
    if (section === START && this.run.hasStarted) this.nested += 1;
    if (this.nested > 0) {
      if (totals) this.nested -= 1;
      this.details?.output.addLine(text);
    } else if (totals) {
      this.releaseFailures();
      this.run.finish(totalsIn(totals, WORDS), line);
    } else if (section) {
      this.enter(section);
    } else if (this.run.hasStarted) {
      this.readInSection(text, row);
    }
  }

  end(): void {
    this.releaseFailures();
    this.run.abandon();
  }

  private enter(section: string): void {
    this.endDetails();
    this.section = section;
    this.positions.clear();
    this.run.hasStarted ||= [START, SHORT_SUMMARY, ...Object.keys(KINDS)].includes(section);
  }

  private readInSection(text: string, row: number): void {
    const kind = KINDS[this.section];
    const title = kind && HEADING.exec(text)?.[1];
    const stopped = STOPPED.exec(text)?.[1];
    if (stopped) {
      this.sink.incomplete(`pytest stopped early (${stopped})`);
    } else if (title) {
      this.endDetails();
      this.details = { title, key: this.nextKey(kind), row, output: new Excerpt() };
    } else if (this.section === START) {
      this.readVerbose(text, row);
    } else if (this.section === SHORT_SUMMARY) {
      this.readListed(text, row);
    } else {
      this.details?.output.addLine(text);
    }
  }

  private readVerbose(text: string, row: number): void {
    const { id, word = '', reason } = (VERBOSE.exec(text) ?? VERBOSE_XDIST.exec(text))?.groups ?? {};
    if (!id) return;
    const status = word.includes('PASS') ? 'passed' : 'skipped';
    if (word === 'RERUN') this.rerun = id;
    else this.run.add({ ...identify(id.trimEnd()), status, message: reason, flaky: id === this.rerun, row });
  }

  private readListed(text: string, row: number): void {
    const [, kind, id, message] = LISTED.exec(text) ?? [];
    if (!kind || !id) return;
    const explained = this.explained.take(this.nextKey(kind.replace('SUB', '')));
    if (!explained && this.explained.hasOverflowed) return;
    this.run.add({
      status: 'failed',
      row,
      ...explained,
      message: explained?.message ?? message,
      ...identify(id),
    });
  }

  private nextKey(kind: string): string {
    const position = this.positions.get(kind) ?? 0;
    this.positions.set(kind, position + 1);
    return `${kind} ${position}`;
  }

  /** Ends a failure's details. Its name is guessed from the heading, in case the short summary is turned off. */
  private endDetails(): void {
    if (!this.details) return;
    const { title, key, row } = this.details;
    const output = this.details.output.text;
    this.details = undefined;
    const file = OWN_FILE.exec(output ?? '')?.[1] ?? '';
    const id = title.endsWith('.py')
      ? title
      : `${file}::${title.replace(/^[^[]*/, (path) => path.replaceAll('.', '::'))}`;
    const message = ERROR_LINE.exec(output ?? '')?.[1] ?? firstLine(output);
    this.explained.hold({ ...identify(id), status: 'failed', message, output, row }, key);
  }

  private releaseFailures(): void {
    this.enter('');
    this.explained.release();
  }
}

/** From a node id, such as `tests/test_sums.py::TestSums::test_adds[1-2]`. */
function identify(id: string): Pick<TestResult, 'suite' | 'name' | 'file'> {
  const [path = ''] = id.split('[', 1);
  const at = path.lastIndexOf('::');
  const [file] = path.split('::', 1);
  return at < 0 ? { suite: '', name: id, file } : { suite: id.slice(0, at), name: id.slice(at + 2), file };
}
