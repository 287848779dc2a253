import type { TestResult } from '../../model/findings.ts';
import type { Line } from '../../sdk/step.ts';
import { Backlog } from '../backlog.ts';
import type { TestSink } from '../log-parser.ts';
import { MAX_PARENT_LENGTH, SUITE_SEPARATOR } from '../subtests.ts';
import { OpenPoint } from './open-point.ts';
import { classify, type Point } from './syntax.ts';

/** The test points at one depth. Those of a subtest wait for the parent's point, which gives them their suite. */
interface Level {
  readonly tests: Backlog;
  count: number;
  hasFailure: boolean;
  planned?: number;
  /** From the latest "# Subtest" comment. */
  announced?: string;
  /** A point that ended with "{", and so came before its subtests. */
  opener?: { point: Point; asWritten: Point; row: number };
}

/** One run of one producer. A point with subtests is listed only if it failed by itself. */
export class TapDocument {
  private readonly levels: Level[] = [];
  private open: OpenPoint | undefined;
  private hasBailedOut = false;
  /** The numbers of the top-level points, which may come in any order. */
  private readonly numbers = { hasFirst: false, sum: 0, highest: 0, rowOfHighest: 0 };

  constructor(private readonly sink: TestSink) {}

  get count(): number {
    return this.level(0).count;
  }

  get hasFirstPoint(): boolean {
    return this.numbers.hasFirst;
  }

  get isPlanned(): boolean {
    return this.level(0).planned !== undefined;
  }

  get isComplete(): boolean {
    return this.hasBailedOut || this.count >= (this.level(0).planned ?? Infinity);
  }

  takeYaml({ text }: Line): boolean {
    return this.open?.takeYaml(text) ?? false;
  }

  addComment({ text }: Line): void {
    this.open?.addComment(text);
  }

  read(line: Line): void {
    const { text, row } = line;
    const tap = classify(text);
    const level = this.level(tap.depth);
    if (tap.kind === 'other' && !(level.opener && text.trim() === '}')) {
      this.addComment(line);
      return;
    }
    this.closePoint();
    if (tap.kind === 'other' && level.opener) {
      this.addPoint(level.opener.point, tap.depth, level.opener.row);
    } else if (tap.kind === 'point' && tap.asOpener) {
      this.flushOpener(tap.depth);
      level.opener = { point: tap.asOpener, asWritten: tap, row };
    } else if (tap.kind === 'point') {
      this.flushOpener(tap.depth);
      this.addPoint(tap, tap.depth, row);
    } else if (tap.kind === 'subtest') {
      level.announced = tap.name;
    } else if (tap.kind === 'plan') {
      level.planned = tap.count;
      if (tap.count === 0 && tap.depth === 0 && tap.reason)
        this.sink.add({ suite: '', name: 'all tests', status: 'skipped', message: tap.reason, row });
    } else if (tap.kind === 'bail out' && !this.hasBailedOut) {
      this.hasBailedOut = true;
      this.sink.add({ suite: '', name: 'Bail out!', status: 'failed', message: tap.reason, row });
    }
  }

  end(): void {
    this.closePoint();
    this.flushOpener(0);
    this.adoptSubtests(0, this.level(0).announced ?? '');
    const { count, planned } = this.level(0);
    if (this.hasBailedOut) this.sink.incomplete('the TAP producer bailed out');
    else if (planned === undefined) this.sink.incomplete('the TAP has no plan');
    else if (planned !== count)
      this.sink.incomplete(`the TAP plan is for ${planned} tests, but ${count} ran`);
    else this.checkNumbers(planned);
  }

  private checkNumbers(planned: number): void {
    const { sum, highest, rowOfHighest: row } = this.numbers;
    if (highest > planned) {
      const message = `The plan is 1..${planned}, but a test has the number ${highest}.`;
      this.sink.add({ suite: '', name: 'TAP plan', status: 'failed', message, row });
    } else if (sum !== (planned * (planned + 1)) / 2) {
      this.sink.incomplete('the TAP has a number twice, and lacks another');
    }
  }

  private noteNumber(number: number, row: number): void {
    const { numbers } = this;
    numbers.hasFirst ||= number === 1;
    numbers.sum += number;
    if (number > numbers.highest) Object.assign(numbers, { highest: number, rowOfHighest: row });
  }

  private level(depth: number): Level {
    return (this.levels[depth] ??= { tests: new Backlog(this.sink), count: 0, hasFailure: false });
  }

  /** A name may simply end with a brace. */
  private flushOpener(depth: number): void {
    const { opener } = this.level(depth);
    if (opener) this.addPoint(opener.asWritten, depth, opener.row);
    this.closePoint();
  }

  private addPoint(point: Point, depth: number, row: number): void {
    const { number, status, message, durationMs } = point;
    const level = this.level(depth);
    level.count += 1;
    if (depth === 0) this.noteNumber(number ?? level.count, row);
    level.hasFailure ||= status === 'failed';
    level.opener = undefined;
    const name = point.name || `test ${number ?? level.count}`;
    const subtests = this.adoptSubtests(depth, name, status === 'skipped');
    const isListed = !subtests?.count || (status === 'failed' && !subtests.hasFailure);
    this.open = new OpenPoint({ suite: '', name, status, message, durationMs, row }, depth, isListed);
    if (isListed) this.sink.countWaiting(status, 1);
  }

  private closePoint(): void {
    const { open } = this;
    this.open = undefined;
    if (!open?.isListed) return;
    this.sink.countWaiting(open.test.status, -1);
    this.keep(open.close(), open.depth);
  }

  private keep(test: TestResult, depth: number): void {
    if (depth === 0) {
      this.sink.add(test);
      return;
    }
    const { tests } = this.level(depth);
    // The subtests cannot all wait for the points that name them, so they take the names that were announced.
    if (Backlog.areFull(this.levels.flatMap((level) => level.tests)))
      this.lift(0, this.level(0).announced ?? '');
    tests.hold(test);
  }

  /** Ends the levels below `depth`, and gives the nearest. */
  private adoptSubtests(depth: number, name: string, isExcused = false): Level | undefined {
    this.lift(depth, name, isExcused);
    return this.levels.splice(depth + 1)[0];
  }

  /** Moves the tests of all deeper levels up to `depth`, as subtests of the point with this name. */
  private lift(depth: number, name: string, isExcused = false): void {
    let parents = name.slice(0, MAX_PARENT_LENGTH);
    for (let below = depth + 1; below < this.levels.length; below++) {
      const { tests, announced = '' } = this.level(below);
      for (const test of tests.takeAll()) {
        const status = isExcused && test.status === 'failed' ? 'skipped' : test.status;
        const lifted = { ...test, suite: nest(parents, test.suite), status };
        if (depth === 0) this.sink.add(lifted);
        else this.level(depth).tests.hold(lifted);
      }
      parents = nest(parents, announced.slice(0, MAX_PARENT_LENGTH));
    }
  }
}

function nest(outer: string, inner: string): string {
  return outer && inner ? outer + SUITE_SEPARATOR + inner : outer || inner;
}
