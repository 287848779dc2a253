import type { Diagnostic, TestName, TestResult, TestStatus } from '../../model/findings.ts';
import type { DiagnosticView, TestDetail, TestView } from '../../model/views/results/findings.ts';
import type { Database } from '../database/database.ts';
import type { Slices } from '../history.ts';
import { IS_FLAKY } from '../problems/flakes.ts';

export interface TestQuery {
  readonly status?: TestStatus;
  readonly order: 'status' | 'slowest';
}

interface TestPage {
  readonly items: TestView[];
  readonly total: number;
}

type Flag = 'flaky' | 'muted' | 'hasOutput';
type TestRow = Omit<TestView, 'status' | Flag> & Record<'rank' | Flag, number>;

const FLAKY = 1;
const STATUS_BY_RANK: TestStatus[] = ['failed', 'passed', 'passed', 'skipped'];

const TEST_COLUMNS = `tests.id, (SELECT name FROM steps WHERE id = step) AS step, rank, suite, name, message,
  output IS NOT NULL AS hasOutput, durationMs, file, line, row, muted, ${IS_FLAKY} AS flaky`;
const MATCHING = 'build = @build AND rank BETWEEN @least AND @most';
const ORDERS = { status: 'rank, id', slowest: 'durationMs DESC, id' };
/** Left to itself, SQLite sorts every test to find the slowest. */
const INDEXES = { status: 'testsInOrder', slowest: 'testsByDuration' };
/** A test's output may take 64 KiB, so this many are still quickly deleted. */
const ROWS_PER_DELETE = 100;
const ROWS_PER_SEARCH = 5000;

/** The test results and diagnostics that steps report. */
export class Findings {
  constructor(private readonly database: Database) {}

  addTest(build: number, step: number, test: TestResult, isMuted = false): number {
    const { suite, name, status, message = null, output = null, durationMs = null, row = null } = test;
    const rank = test.flaky && status === 'passed' ? FLAKY : STATUS_BY_RANK.lastIndexOf(status);
    return this.database.run(
      `INSERT INTO tests (build, step, rank, suite, name, durationMs, row, message, output, muted)
       VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[build, step, rank, suite, name, durationMs, row, message, output, Number(isMuted)],
    );
  }

  setPlace(test: number, { file, line }: { file: string; line: number | null }): void {
    this.database.update('tests', test, { file, line });
  }

  addDiagnostic(step: number, diagnostic: Diagnostic): void {
    const { severity, message, file = null, line = null, column = null, row = null } = diagnostic;
    this.database.insert('diagnostics', { step, severity, file, line, column, row, message });
  }

  hasAny(step: number): boolean {
    const sql =
      'SELECT 1 FROM tests WHERE step = @step UNION ALL SELECT 1 FROM diagnostics WHERE step = @step';
    return this.database.get(sql, { step }) !== undefined;
  }

  deleteSome(step: number): void {
    for (const table of ['tests', 'diagnostics']) {
      const ids = `SELECT id FROM ${table} WHERE step = ? LIMIT ${ROWS_PER_DELETE}`;
      this.database.run(`DELETE FROM ${table} WHERE id IN (${ids})`, step);
    }
  }

  /** Gives some of a step's findings to another, whose log has a copy of its own from `firstRow`. False if none was left. */
  moveSome(from: number, to: number, firstRow: number): boolean {
    const moved = ['tests', 'diagnostics'].map((table) => {
      const ids = `SELECT id FROM ${table} WHERE step = ? LIMIT ${ROWS_PER_DELETE}`;
      return this.database.ids(
        `UPDATE ${table} SET step = ?, row = row + ? WHERE id IN (${ids}) RETURNING id`,
        to,
        firstRow,
        from,
      );
    });
    return moved.some(({ length }) => length > 0);
  }

  tests(build: number, query: TestQuery, skip: number, limit: number): TestPage {
    const filter = filterOf(build, query);
    const items = this.testsWithIds(this.database.ids(pageOfIds(query), { ...filter, skip, limit }), query);
    // If the page is not full it is the last one, so the total is known without counting.
    if (items.length < limit && (items.length > 0 || skip === 0))
      return { items, total: skip + items.length };
    const count = this.database.get<{ total: number }>(
      `SELECT count(*) AS total FROM tests WHERE ${MATCHING}`,
      filter,
    );
    return { items, total: count?.total ?? 0 };
  }

  /** The tests with this text in their suite or name, in any case. It has to read them all, so it pauses. */
  *search(build: number, query: TestQuery, text: string, skip: number, limit: number): Slices<TestPage> {
    const sql = `SELECT id, instr(lower(suite || ' ' || name), lower(@text)) AS isFound
      FROM (${pageOfIds(query)}) CROSS JOIN tests USING (id)`;
    const ids: number[] = [];
    let total = 0;
    for (let read = 0; ; read += ROWS_PER_SEARCH) {
      const page = { ...filterOf(build, query), text, skip: read, limit: ROWS_PER_SEARCH };
      const rows = this.database.all<{ id: number; isFound: number }>(sql, page);
      for (const { id, isFound } of rows) if (isFound && ++total > skip && ids.length < limit) ids.push(id);
      if (rows.length < ROWS_PER_SEARCH) return { items: this.testsWithIds(ids, query), total };
      yield;
    }
  }

  test(build: number, id: number): TestDetail | undefined {
    const sql = `SELECT ${TEST_COLUMNS}, output FROM tests WHERE build = ? AND id = ?`;
    const row = this.database.get<TestRow & { output: string | null }>(sql, build, id);
    return row && { ...toTest(row), output: row.output };
  }

  /** Of several runs of a test in one build, the worst. */
  named(build: number, { suite, name }: TestName): TestView | undefined {
    const sql = `SELECT ${TEST_COLUMNS} FROM tests INDEXED BY testsByName
      WHERE build = ? AND name = ? AND suite = ? ORDER BY rank LIMIT 1`;
    const row = this.database.get<TestRow>(sql, build, name, suite);
    return row && toTest(row);
  }

  /** The status of a test's worst run in one step. It is asked for hundreds of times when a build ends. */
  statusOf(build: number, step: number, { suite, name }: TestName): TestStatus | undefined {
    const sql = `SELECT rank FROM tests INDEXED BY testsByName
      WHERE build = ? AND name = ? AND suite = ? AND step = ? ORDER BY rank LIMIT 1`;
    const row = this.database.get<{ rank: number }>(sql, build, name, suite, step);
    return row && STATUS_BY_RANK[row.rank];
  }

  /** A build's first failed tests. Unlike `tests`, this does not count the rest. */
  failed(build: number, limit: number): TestView[] {
    const query = { status: 'failed', order: 'status' } as const;
    return this.testsWithIds(
      this.database.ids(pageOfIds(query), { ...filterOf(build, query), skip: 0, limit }),
      query,
    );
  }

  /** The tests that passed only after failing. */
  retried(build: number, limit: number): TestName[] {
    const sql = `SELECT suite, name FROM tests WHERE build = ? AND rank = ${FLAKY} LIMIT ?`;
    return this.database.all(sql, build, limit);
  }

  /** Errors first, and notices last. */
  diagnostics(build: number, step: string | null, skip: number, limit: number): DiagnosticView[] {
    return this.database.all(
      `SELECT steps.name AS step, severity, file, line, "column", message, row
       FROM steps JOIN diagnostics ON step = steps.id WHERE build = ? AND name = coalesce(?, name)
       ORDER BY severity = 'notice', severity, diagnostics.id LIMIT ? OFFSET ?`,
      ...[build, step, limit, skip],
    );
  }

  private testsWithIds(ids: readonly number[], { order }: TestQuery): TestView[] {
    const sql = `SELECT ${TEST_COLUMNS} FROM tests WHERE id IN (SELECT value FROM json_each(?)) ORDER BY ${ORDERS[order]}`;
    return this.database.all<TestRow>(sql, JSON.stringify(ids)).map(toTest);
  }
}

function filterOf(build: number, { status }: TestQuery): Record<'build' | 'least' | 'most', number> {
  const least = status ? STATUS_BY_RANK.indexOf(status) : 0;
  const most = status ? STATUS_BY_RANK.lastIndexOf(status) : STATUS_BY_RANK.length;
  return { build, least, most };
}

/**
 * The query for one page of test ids. Its OFFSET reads only the index, so a late page costs little more than the
 * first.
 */
function pageOfIds({ order }: TestQuery): string {
  return `SELECT id FROM tests INDEXED BY ${INDEXES[order]}
    WHERE ${MATCHING} ORDER BY ${ORDERS[order]} LIMIT @limit OFFSET @skip`;
}

function toTest({ rank, flaky, muted, hasOutput, ...test }: TestRow): TestView {
  return {
    ...test,
    status: STATUS_BY_RANK[rank] ?? 'failed',
    flaky: rank === FLAKY || flaky === 1,
    muted: muted === 1,
    hasOutput: hasOutput === 1,
  };
}
