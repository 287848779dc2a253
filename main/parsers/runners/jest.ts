import type { Line } from '../../sdk/step.ts';
import { MAX_PARENT_LENGTH, SUITE_SEPARATOR } from '../subtests.ts';
import { Outline } from './outline.ts';
import { Run, type RunnerParser, type RunSink, totalsIn } from './run.ts';

// With colour, the verdict and a project's name have a space on each side.
const FILE = /^(?:(PASS|FAIL) | (PASS|FAIL) {2})(.*\.[cm]?[jt]sx?)(?: \([^(]*\))?$/;
// The marks are spelt as escapes, since the bundle must be ASCII: ●, then ✓ or √, ✕ or ×, ○ and ✎.
const HEADING = /^ {2}\u25cf (.+)$/;
const TEST = /^((?: {2})+)(?:([\u2713\u221a])|([\u2715\u00d7])|\u25cb skipped|\u270e todo) (.*)$/;
const DURATION = / \((\d+) ms\)$/;
const TOTALS = /^Tests: {7}(.*\d total)$/;
const WORDS = { passed: /^passed/, failed: /^failed/, skipped: /^(?:skipped|todo)/ };
const SOURCE_OR_STACK = /^(?:[> ] {1,8}\d+ \|| {2,8}at )/m;

/** Reads Jest's default reporter, which names every test with `--verbose` or when there is only one file. */
export class JestParser implements RunnerParser {
  static readonly firstLine = /^ ?(?:PASS|FAIL) |^Tests: {7}\d/;
  private readonly run: Run;
  private file: { title: string; hasFailed: boolean; stream: Line['stream']; tree?: Outline } | undefined;
  private isRepeating = false;

  constructor(private readonly sink: RunSink) {
    this.run = new Run('Jest', sink, (output) => output.slice(0, SOURCE_OR_STACK.exec(output)?.index).trim());
  }

  read(line: Line): void {
    const { text, stream } = line;
    const totals = TOTALS.exec(text)?.[1];
    const [, plain, verdict = plain, title] = FILE.exec(text) ?? [];
    if (totals) {
      this.run.finish(totalsIn(totals, WORDS), line);
      this.file = undefined;
      this.isRepeating = false;
    } else if (text === 'Summary of all failing tests') {
      this.file = undefined;
      this.isRepeating = true;
    } else if (title && !this.isRepeating) {
      this.run.endDetails();
      const words = title.slice(0, MAX_PARENT_LENGTH).trim().replace(/ +/g, ' ');
      this.file = { title: words, hasFailed: verdict === 'FAIL', stream, tree: new Outline() };
    } else if (this.file?.stream === stream) {
      this.readAboutFile(this.file, line);
    }
  }

  end(): void {
    this.run.abandon();
  }

  private readAboutFile(about: NonNullable<JestParser['file']>, { text, row }: Line): void {
    const file = about.title.slice(about.title.lastIndexOf(' ') + 1);
    const heading = HEADING.exec(text)?.[1];
    if (heading || !text.startsWith('  ')) about.tree = undefined;
    if (about.tree) {
      const [, margin, passed, failed, title = ''] = TEST.exec(text) ?? [];
      if (!margin) about.tree.read(text);
      if (!margin || failed) return;
      const duration = DURATION.exec(title);
      this.run.add({
        suite: about.tree.suiteAt(margin, about.title),
        name: title.slice(0, duration?.index),
        status: passed ? 'passed' : 'skipped',
        durationMs: duration ? Number(duration[1]) : undefined,
        ...{ file, row },
      });
    } else if (heading === 'Test suite failed to run') {
      this.run.explain({ suite: '', name: about.title, file, row });
      this.sink.incomplete(`the tests of ${about.title} did not run`);
    } else if (heading && heading !== 'Console' && !heading.startsWith(' ') && about.hasFailed) {
      const titles = heading.split(SUITE_SEPARATOR);
      const name = titles.pop() ?? '';
      this.run.explain({ suite: [about.title, ...titles].join(SUITE_SEPARATOR), name, file, row });
    } else if (text === '' || text.startsWith('    ')) {
      this.run.addDetail(text.slice(4));
    } else {
      this.run.endDetails();
    }
  }
}
