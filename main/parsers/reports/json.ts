import type { TestResult, TestStatus } from '../../model/findings.ts';
import { Backlog } from '../backlog.ts';
import { firstLine } from '../excerpt.ts';
import { resultsOnly } from '../log-parser.ts';
import { SUITE_SEPARATOR } from '../subtests.ts';
import { type Fields, readJsonObjects } from './json-objects.ts';
import {
  type AddTest,
  joinLines,
  milliseconds,
  UNKNOWN_FORMAT,
  unnamedFailure,
  UnreadableReport,
} from './report.ts';

/** If a file has more tests than this, the rest are listed without the file. */
const MAX_IN_ONE_FILE = 10_000;
/** One of these is in every report of Jest, Mocha and RSpec, however empty. */
const FAILURE_COUNTS = ['numFailedTests', 'numFailedTestSuites', 'stats.failures', 'summary.failure_count'];

/** Reads the JSON of Jest (and so Vitest's), Mocha and RSpec. Each keeps its tests under a key of its own. */
export async function readJson(pieces: AsyncIterable<string>, addTest: AddTest): Promise<void> {
  const seen = { isReport: false, hasFailure: false };
  const add: AddTest = (test) => {
    seen.isReport = true;
    seen.hasFailure ||= test.status === 'failed';
    addTest(test);
  };
  // Jest's report gives a file's name only after that file's tests, so they wait here.
  const inFile = new Backlog(resultsOnly(add), MAX_IN_ONE_FILE);
  const mocha = (status: TestStatus) => (field: Fields) => {
    if (field('fullTitle')) add(ofMocha(field, status));
  };

  const listeners: Record<string, (field: Fields) => void> = {
    'testResults.assertionResults': (field) => inFile.hold(ofJest(field)),
    testResults(field) {
      const file = field('name');
      const tests = inFile.takeAll();
      for (const test of tests)
        add({ ...test, suite: [file, test.suite].filter(Boolean).join(SUITE_SEPARATOR), file });
      if (file && field('status') === 'failed' && !tests.some(({ status }) => status === 'failed'))
        add({ suite: '', name: file, status: 'failed', file, ...ofJestError(field('message')) });
    },
    // Unlike `tests`, these lists say how each ended, and have the hooks that failed.
    passes: mocha('passed'),
    failures: mocha('failed'),
    pending: mocha('skipped'),
    examples(field) {
      if (field('full_description')) add(ofRspec(field));
    },
    ''(field) {
      seen.isReport ||= FAILURE_COUNTS.some((count) => field(count));
      if (Number(field('summary.errors_outside_of_examples_count')) > 0) {
        const output = field('messages');
        add({ suite: '', name: 'outside of examples', status: 'failed', message: firstLine(output), output });
      }
      if (!seen.hasFailure && FAILURE_COUNTS.some((count) => Number(field(count)) > 0))
        add(unnamedFailure('test run'));
    },
  };
  try {
    await readJsonObjects(pieces, new Map(Object.entries(listeners)));
  } finally {
    inFile.release();
  }
  if (!seen.isReport) throw new UnreadableReport(UNKNOWN_FORMAT);
}

function ofJest(field: Fields): TestResult {
  const status = statusOf(field('status'));
  const errors = field('failureMessages') ?? field('retryReasons');
  return {
    suite: field('ancestorTitles')?.replaceAll('\n', SUITE_SEPARATOR) ?? '',
    name: field('title') ?? 'unnamed',
    status,
    ...ofJestError(errors),
    durationMs: numberIn(field('duration')),
    line: numberIn(field('location.line')),
    flaky: status === 'passed' && (errors !== undefined || Number(field('invocations')) > 1),
  };
}

function ofJestError(text = ''): Pick<TestResult, 'message' | 'output'> {
  const output = text.replace(/^ *\u25cf Test suite failed to run\s+/, '');
  return {
    message: output.split(/\n {2,8}(?:at |>? ?\d+ \|)/, 1)[0]?.trim() || undefined,
    output: output || undefined,
  };
}

function ofMocha(field: Fields, status: TestStatus): TestResult {
  return {
    ...splitTitle(field('fullTitle'), field('title')),
    status,
    message: field('err.message'),
    output: field('err.stack'),
    durationMs: numberIn(field('duration')),
    file: field('file'),
    flaky: status === 'passed' && Number(field('currentRetry')) > 0,
  };
}

function ofRspec(field: Fields): TestResult {
  return {
    ...splitTitle(field('full_description'), field('description')),
    status: statusOf(field('status')),
    message: field('exception.message') ?? field('pending_message'),
    output: joinLines(field('exception.class'), field('exception.backtrace')),
    durationMs: milliseconds(field('run_time')),
    file: field('file_path'),
    line: numberIn(field('line_number')),
  };
}

/** Splits a full title, which is the titles of the groups followed by the test's own title. */
function splitTitle(whole = '', own = whole): Pick<TestResult, 'suite' | 'name'> {
  return { suite: whole.endsWith(own) ? whole.slice(0, -own.length).trimEnd() : '', name: own };
}

function statusOf(word: string | undefined): TestStatus {
  return word === 'passed' || word === 'failed' ? word : 'skipped';
}

function numberIn(text: string | undefined): number | undefined {
  return Number(text) >= 0 ? Number(text) : undefined;
}
