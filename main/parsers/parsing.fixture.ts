import { Readable } from 'node:stream';
import { expect } from 'vitest';
import type { TestResult } from '../model/findings.ts';
import type { LogFormat } from './format-names.ts';
import { TestLogParser } from './log-formats.ts';
import { readReport } from './reports/read-report.ts';

/** Lines that begin with "2>" are on stderr. */
export function linesOf(log: string) {
  return log.split('\n').map((text, row) => ({
    text: text.replace(/^2>/, ''),
    stream: text.startsWith('2>') ? ('stderr' as const) : ('stdout' as const),
    row,
  }));
}

export function summarize(tests: readonly Pick<TestResult, 'status' | 'suite' | 'name'>[]): string[] {
  return tests.map(({ status, suite, name }) => `${status} ${suite}: ${name}`).sort();
}

export function parseLog(log: string, format: LogFormat = 'auto') {
  const tests: TestResult[] = [];
  const gaps: string[] = [];
  const unnamed = { passed: 0, skipped: 0 };
  let waiting = 0;
  const parser = new TestLogParser(
    {
      add: (test) => tests.push(test),
      countWaiting: (_status, change) => (waiting += change),
      incomplete: (reason) => gaps.push(reason),
      summarize(summary) {
        unnamed.passed += summary.unnamed.passed;
        unnamed.skipped += summary.unnamed.skipped;
      },
    },
    format,
  );
  for (const line of linesOf(log)) parser.read(line);
  parser.end();
  parser.automake.programs.release();
  expect(waiting).toBe(0);
  const named = (name: string) => tests.find((test) => test.name === name);
  return { tests, gaps, unnamed, named, summary: summarize(tests) };
}

export function inChunks(content: string | Buffer, size = Infinity): AsyncIterable<Buffer> {
  const bytes = Buffer.from(content);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += size) chunks.push(bytes.subarray(at, at + size));
  return Readable.from(chunks);
}

export async function parseReport(content: string | Buffer, chunkSize?: number) {
  const tests: TestResult[] = [];
  const error = await readReport(inChunks(content, chunkSize), (test) => tests.push(test));
  return { tests, error, summary: summarize(tests) };
}
