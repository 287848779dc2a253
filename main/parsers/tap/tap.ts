import type { Line } from '../../sdk/step.ts';
import type { LogParser, ParserOptions, TestSink } from '../log-parser.ts';
import { TapDocument } from './document.ts';
import { classify, mayBeTap } from './syntax.ts';

const MAX_UNCONFIRMED = 1000;
const UNMISTAKABLE_START = /^(?: {4})*(?:not ok 1\b|ok 1(?: [-#] |\s*$))/;

/** Finds TAP in a log, which may hold several documents with other output around them. */
export class TapParser implements LogParser {
  private current: { document: TapDocument; stream: Line['stream'] } | undefined;
  /** Lines such as "ok", which are tests only if what follows shows it. */
  private unconfirmed: Line[] = [];
  /** A line such as "1..10" may be any range, until more TAP follows it. */
  private isLonePlan = false;

  constructor(
    private readonly sink: TestSink,
    private readonly options: ParserOptions,
  ) {}

  get awaitsPoints(): boolean {
    const document = this.current?.document;
    return document !== undefined && document.isPlanned && !document.isComplete;
  }

  read(line: Line): void {
    const { current } = this;
    if (current && line.stream !== current.stream && !current.document.isComplete) {
      current.document.addComment(line);
      return;
    }
    if (current?.document.takeYaml(line)) return;
    if (this.endsDocument(line)) this.end();
    this.isLonePlan &&= classify(line.text).kind === 'other';
    if (this.current) this.current.document.read(line);
    else if (mayBeTap(line.text)) this.lookForStart(line);
  }

  end(): void {
    if (!this.isLonePlan) this.current?.document.end();
    this.current = undefined;
    this.unconfirmed = [];
  }

  private endsDocument({ text }: Line): boolean {
    if (!this.current) return false;
    const { document } = this.current;
    const tap = classify(text);
    if (tap.kind === 'version') return tap.depth === 0 && (document.count > 0 || document.isPlanned);
    if (tap.kind === 'plan') return tap.depth === 0 && document.isPlanned;
    if (tap.kind !== 'point') return tap.kind === 'subtest' && document.isComplete;
    // One more numbered point than planned belongs to it, and makes the plan wrong.
    if (document.isComplete) return tap.depth > 0 || tap.number !== document.count + 1;
    return tap.depth === 0 && tap.number === 1 && document.hasFirstPoint;
  }

  private lookForStart(line: Line): void {
    const tap = classify(line.text);
    if (tap.kind === 'other') return;
    if (tap.kind === 'point' && this.options.isGuessing && !UNMISTAKABLE_START.test(line.text)) {
      const last = this.unconfirmed.at(-1);
      if (tap.number === 2 && last && /^\s*ok 1 /.test(last.text)) this.start([last, line]);
      else if (this.unconfirmed.length < MAX_UNCONFIRMED) this.unconfirmed.push(line);
    } else if (tap.kind === 'plan' && tap.count === this.unconfirmed.length) {
      this.start([...this.unconfirmed, line]);
    } else if (tap.depth === 0 || tap.kind === 'point' || tap.kind === 'subtest') {
      this.start([line]);
      this.isLonePlan = tap.kind === 'plan' && this.options.isGuessing;
    }
  }

  private start(lines: Line[]): void {
    const stream = lines[0]?.stream ?? 'stdout';
    this.current = { document: new TapDocument(this.sink), stream };
    this.unconfirmed = [];
    for (const line of lines) this.current.document.read(line);
  }
}
