import type { Line } from '../../sdk/step.ts';
import type { LogFormat } from '../format-names.ts';
import type { LogParser } from '../log-parser.ts';
import { CTestParser } from './ctest.ts';
import { GoTestParser } from './go-test.ts';
import { GoogleTestParser } from './googletest.ts';
import { JestParser } from './jest.ts';
import { MochaParser } from './mocha.ts';
import { PytestParser } from './pytest.ts';
import type { Runner, RunnerParser, RunSink } from './run.ts';
import { UnittestParser } from './unittest.ts';
import { VitestParser } from './vitest.ts';

const RUNNERS: Partial<Record<LogFormat, Runner>> = {
  vitest: VitestParser,
  jest: JestParser,
  mocha: MochaParser,
  pytest: PytestParser,
  unittest: UnittestParser,
  go: GoTestParser,
  ctest: CTestParser,
  googletest: GoogleTestParser,
};

/**
 * Starts a runner's parser only once the log has that runner's first line, so all the others cost one pattern per line.
 */
export class RunnersParser implements LogParser {
  private readonly started: RunnerParser[] = [];
  private waiting: Runner[] = [];
  private anyFirstLine: RegExp | undefined;

  constructor(
    private readonly sink: RunSink,
    format: LogFormat,
  ) {
    this.waitFor(
      Object.entries(RUNNERS).flatMap(([name, runner]) => ([name, 'auto'].includes(format) ? runner : [])),
    );
  }

  read(line: Line): void {
    const quoting = this.started.find(({ isQuoting }) => isQuoting);
    if (quoting) {
      quoting.read(line);
      return;
    }
    if (this.anyFirstLine?.test(line.text)) {
      const found = this.waiting.filter(({ firstLine }) => firstLine.test(line.text));
      this.started.push(...found.map((Parser) => new Parser(this.sink)));
      this.waitFor(this.waiting.filter((runner) => !found.includes(runner)));
    }
    for (const parser of this.started) parser.read(line);
  }

  end(): void {
    for (const parser of this.started) parser.end();
  }

  private waitFor(runners: Runner[]): void {
    this.waiting = runners;
    // Each alternative begins with "^". With one "^" for all, the pattern is not tried again further along the line.
    const sources = runners.map(({ firstLine }) => firstLine.source).join('|');
    this.anyFirstLine = sources ? new RegExp(`^(?:${sources})`) : undefined;
  }
}
