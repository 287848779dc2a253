import { z } from 'zod';
import type { TestResult, TestStatus } from '../model/findings.ts';
import type { Line } from '../sdk/step.ts';
import { Backlog, MAX_CHARACTERS } from './backlog.ts';
import { Excerpt, firstLine } from './excerpt.ts';
import { type LogParser, type TestSink, UNFINISHED } from './log-parser.ts';

/** The most running tests whose output is kept. The limit also bounds the work of ending them all at once. */
const MAX_RUNNING = 20_000;

// Before Go 1.24, a build failure is printed as plain text even with -json.
const BUILD_FAILURE = /^FAIL\t(\S+) \[((?:build|setup) failed)\]$/;
const COMPILING = /^# (\S+?)(?:_test)?(?: \[\S+\])?$/;
const COMPILER_ERROR = /^(?:vet: )?\S+\.go:\d+:\d+: /;
const FRAMING = /^\s*(?:=== [A-Z]+ |--- [A-Z]+: |FAIL\s|PASS$)/;
const PANIC = /^panic: [^]*/m;
const STATUSES = new Map<string, TestStatus>([
  ['pass', 'passed'],
  ['fail', 'failed'],
  ['skip', 'skipped'],
]);

const goEvent = z.object({
  Action: z.string(),
  Package: z.string(),
  Test: z.string().default(''),
  Output: z.string().optional(),
  Elapsed: z.number().optional(),
  FailedBuild: z.string().optional(),
});
// Go 1.24 and later print compiler output as these events. One failed build may fail several packages.
const buildOutput = z.object({
  Action: z.literal('build-output'),
  ImportPath: z.string(),
  Output: z.string(),
});
type GoEvent = z.infer<typeof goEvent>;

interface Running {
  readonly output: Excerpt;
  row: number;
  hasChildren: boolean;
  hasFailedChild: boolean;
}

/** Reads `go test -json`. A package, or a test with subtests, is listed only if it failed by itself. */
export class GoParser implements LogParser {
  /** By package, then by test. The package itself is the test with no name. */
  private readonly packages = new Map<string, Map<string, Running>>();
  private readonly builds = new Map<string, Excerpt>();
  /**
   * The latest failed subtest of each top-level test, since Go prints a subtest's panic as the top-level test's
   * output.
   */
  private readonly failedSubtests: Backlog;
  /**
   * Packages that did not build. They wait for the compiler's errors on stderr, which has no fixed order with stdout.
   */
  private readonly broken: Backlog;
  /** The package whose errors the compiler is printing. */
  private compiling: string | undefined;
  private running = 0;
  private nameCharacters = 0;
  private characters = 0;

  constructor(private readonly sink: TestSink) {
    this.failedSubtests = new Backlog(sink);
    this.broken = new Backlog(sink);
  }

  read({ text, row }: Line): void {
    if (!this.compiling && !/^[F#{]/.test(text)) return;
    const [, broken, message] = BUILD_FAILURE.exec(text) ?? [];
    if (broken) this.broken.hold({ suite: '', name: broken, status: 'failed', message, row });
    const compiling = COMPILING.exec(text)?.[1];
    if (compiling) this.compiling = compiling;
    else if (this.compiling && COMPILER_ERROR.test(text)) this.addBuildOutput(this.compiling, `${text}\n`);
    const json = parseJson(text);
    if (!json) return;
    const build = 'ImportPath' in json ? buildOutput.safeParse(json).data : undefined;
    if (build) this.addBuildOutput(build.ImportPath, build.Output);
    const event = goEvent.safeParse(json).data;
    if (!event) return;

    const status = STATUSES.get(event.Action);
    if (status) {
      this.finish(event, status, row);
      return;
    }
    const tests = this.packages.get(event.Package) ?? new Map<string, Running>();
    this.start(event.Package, tests, '', row);
    if (event.Action === 'run') this.start(event.Package, tests, event.Test, row);
    if (tests.size > 0) this.packages.set(event.Package, tests);
    // A panic is printed after its test has ended.
    const target = tests.get(event.Test) ?? tests.get('');
    if (target && event.Output && !FRAMING.test(event.Output)) this.addOutput(target, event.Output, row);
  }

  end(): void {
    for (const name of this.packages.keys()) {
      this.abandonTests(name, 'failed');
      this.sink.incomplete(`the tests of ${name} did not finish`);
    }
    this.packages.clear();
    this.failedSubtests.release();
    for (const test of this.broken.takeAll()) {
      const output = this.builds.get(test.name)?.text;
      this.sink.add({ ...test, message: firstLine(output) ?? test.message, output });
    }
  }

  private start(suite: string, tests: Map<string, Running>, name: string, row: number): void {
    if (tests.has(name) || this.running >= MAX_RUNNING || this.nameCharacters >= MAX_CHARACTERS) return;
    tests.set(name, { output: new Excerpt(), row, hasChildren: false, hasFailedChild: false });
    this.running += 1;
    this.nameCharacters += suite.length + name.length;
  }

  private addOutput(test: Running, text: string, row: number): void {
    if (this.characters >= MAX_CHARACTERS) return;
    const before = test.output.length;
    if (before === 0) test.row = row;
    test.output.add(text);
    this.characters += test.output.length - before;
  }

  private addBuildOutput(importPath: string, text: string): void {
    if (text.startsWith('# ') || this.characters >= MAX_CHARACTERS) return;
    const output = this.builds.get(importPath) ?? new Excerpt();
    this.builds.set(importPath, output);
    output.add(text);
    this.characters += importPath.length + text.length;
  }

  private finish(event: Omit<GoEvent, 'Action'>, status: TestStatus, row: number, reason?: string): void {
    const { Package: suite, Test: name, Elapsed: seconds } = event;
    const tests = this.packages.get(suite);
    if (!name) this.abandonTests(suite, status);
    const test = tests?.get(name);
    if (test) {
      tests?.delete(name);
      this.running -= 1;
      this.nameCharacters -= suite.length + name.length;
      this.characters -= test.output.length;
    }
    if (!name) this.packages.delete(suite);

    // A subtest's own name may hold a slash.
    const [top = ''] = name.split('/', 1);
    const parent = tests?.get(name.slice(0, Math.max(name.lastIndexOf('/'), 0))) ?? tests?.get(top);
    if (parent) {
      parent.hasChildren = true;
      parent.hasFailedChild ||= status === 'failed';
    }
    const family = `${suite} ${top}`;
    const failedSubtest = name === top ? this.failedSubtests.take(family) : undefined;
    if (failedSubtest) this.sink.add(withPanic(failedSubtest, test?.output.text));
    const isGroup = !name || test?.hasChildren;
    if (isGroup && (status !== 'failed' || test?.hasFailedChild)) return;

    const buildErrors = this.builds.get(event.FailedBuild ?? '')?.text;
    const output = status === 'passed' ? undefined : (buildErrors ?? test?.output.text);
    const result = {
      ...(name ? { suite, name } : { suite: '', name: suite }),
      status,
      message: reason ?? (event.FailedBuild ? (firstLine(buildErrors) ?? 'build failed') : firstLine(output)),
      output,
      durationMs: seconds && seconds * 1000,
      row: test?.row ?? row,
    };
    if (status === 'failed' && name !== top) this.failedSubtests.hold(result, family);
    else this.sink.add(result);
  }

  /**
   * Ends a package's unfinished tests, subtests first. In a package that passed, these are benchmarks, which never
   * report an end.
   */
  private abandonTests(suite: string, status: TestStatus): void {
    for (const [name, { row }] of [...(this.packages.get(suite) ?? [])].reverse()) {
      if (name)
        this.finish({ Package: suite, Test: name }, status, row, status === 'failed' ? UNFINISHED : '');
    }
  }
}

function withPanic(subtest: TestResult, outputOfTop = ''): TestResult {
  const panic = PANIC.exec(outputOfTop)?.[0];
  if (!panic) return subtest;
  return {
    ...subtest,
    message: firstLine(panic),
    output: [subtest.output, panic].filter(Boolean).join('\n'),
  };
}

function parseJson(text: string): object | undefined {
  if (!/^\{"(?:Time|Action|ImportPath)":/.test(text)) return undefined;
  try {
    return JSON.parse(text) as object;
  } catch {
    return undefined;
  }
}
