import type { TestResult } from '../../model/findings.ts';

// file:line:result:test case:test:iteration: message. Check had no iteration before 0.9.4.
const CASE = /^((?:\w:)?[^:]+:-?\d+):([PFE]):[^:]*:([^:]+)(?::(\d+))?: (.*)$/;
const RESULT = /:[PFE]:/;

/** Reads a line in which the Check library gives a result. Its suite is left for the caller to name. */
export function checkCase(text: string): TestResult | undefined {
  // Most lines of a compiler would get far into the full pattern.
  if (!RESULT.test(text)) return undefined;
  const [, place, result, test, iteration = '0', message] = CASE.exec(text) ?? [];
  if (!test) return undefined;
  const name = iteration === '0' ? test : `${test}[${iteration}]`;
  if (result === 'P') return { suite: '', name, status: 'passed' };
  return { suite: '', name, status: 'failed', message, output: `${place}: ${message}` };
}

/** Lists a program's cases in its place. The program itself is listed only if no case explains its result. */
export function* nestCases(program: TestResult, cases: readonly TestResult[]): Generator<TestResult> {
  for (const test of cases) {
    // The program is expected to fail.
    const status = program.status === 'skipped' && test.status === 'failed' ? 'skipped' : test.status;
    yield { row: program.row, ...test, suite: program.name, status };
  }
  if (!cases.some(({ status }) => program.status !== 'failed' || status === 'failed')) yield program;
}
