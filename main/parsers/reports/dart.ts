import { z } from 'zod';
import type { Line } from '../../sdk/step.ts';
import { MAX_CHARACTERS } from '../backlog.ts';
import { Excerpt } from '../excerpt.ts';
import { type LogParser, type TestSink, UNFINISHED } from '../log-parser.ts';
import { unnamedFailure } from './report.ts';

/** The most running tests that are tracked. Any further test is listed by its number instead of its name. */
const MAX_RUNNING = 256;
const MAX_NAME_LENGTH = 1000;

const text = z.string().transform((whole) => whole.slice(0, MAX_NAME_LENGTH));
const dartEvent = z.discriminatedUnion('type', [
  z.object({ type: z.literal('start') }),
  z.object({ type: z.literal('suite'), suite: z.object({ id: z.number(), path: text.nullish() }) }),
  z.object({
    type: z.literal('testStart'),
    time: z.number(),
    test: z.object({
      id: z.number(),
      name: text,
      suiteID: z.number(),
      line: z.number().nullish(),
      root_line: z.number().nullish(),
    }),
  }),
  z.object({ type: z.literal('print'), testID: z.number(), message: z.string() }),
  z.object({ type: z.literal('error'), testID: z.number(), error: z.string(), stackTrace: z.string() }),
  z.object({
    type: z.literal('testDone'),
    time: z.number(),
    testID: z.number(),
    result: z.string(),
    skipped: z.boolean().optional(),
    hidden: z.boolean().optional(),
  }),
  z.object({ type: z.literal('done'), success: z.boolean().nullable() }),
]);

interface Running {
  readonly test: { suite: string; name: string; file: string; line?: number };
  readonly startedAt: number;
  readonly output: Excerpt;
  message?: string;
}

/** Reads the events of `dart test --reporter json` and `flutter test --machine`. */
export class DartParser implements LogParser {
  private readonly files = new Map<number, string>();
  private readonly running = new Map<number, Running>();
  private isRunning = false;
  private hasFailure = false;

  constructor(private readonly sink: TestSink) {}

  read(line: Line): void {
    const event = line.text.startsWith('{') ? dartEvent.safeParse(parseJson(line.text)).data : undefined;
    const running = event && 'testID' in event ? this.running.get(event.testID) : undefined;
    switch (event?.type) {
      case 'start':
        this.end();
        this.isRunning = true;
        break;
      case 'suite':
        if (this.files.size < MAX_CHARACTERS / MAX_NAME_LENGTH)
          this.files.set(event.suite.id, event.suite.path ?? '');
        break;
      case 'testStart': {
        const { id, name, suiteID, line: ownLine, root_line: rootLine } = event.test;
        const file = this.files.get(suiteID) ?? '';
        const test = { suite: file, name, file, line: rootLine ?? ownLine ?? undefined };
        if (this.running.size < MAX_RUNNING)
          this.running.set(id, { test, startedAt: event.time, output: new Excerpt() });
        break;
      }
      case 'print':
        running?.output.addLine(event.message);
        break;
      case 'error':
        if (running) running.message ??= event.error.slice(0, 4 * MAX_NAME_LENGTH).trim();
        running?.output.addLine(`${event.error}\n${event.stackTrace}`);
        break;
      case 'testDone': {
        const status = event.result !== 'success' ? 'failed' : event.skipped ? 'skipped' : 'passed';
        this.running.delete(event.testID);
        this.hasFailure ||= status === 'failed';
        // Loading a file is a hidden test.
        if (event.hidden && status !== 'failed') break;
        this.sink.add({
          ...(running?.test ?? { suite: '', name: `test ${event.testID}` }),
          ...{ status, message: running?.message, output: running?.output.text },
          durationMs: running && event.time - running.startedAt,
        });
        break;
      }
      case 'done':
        // A test may throw after it has passed.
        if (event.success === false && !this.hasFailure) this.sink.add(unnamedFailure('test run'));
        this.isRunning = event.success === null;
        break;
      case undefined:
    }
  }

  end(): void {
    if (this.isRunning) this.sink.incomplete('the run did not finish');
    for (const { test, output } of this.running.values())
      this.sink.add({ ...test, status: 'failed', message: UNFINISHED, output: output.text });
    this.running.clear();
    this.hasFailure = false;
  }
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
