import { posix } from 'node:path';
import type { TestResult } from '../../model/findings.ts';
import { MAX_CHARACTERS } from '../backlog.ts';
import { Excerpt } from '../excerpt.ts';
import { decodeText } from '../decode-text.ts';
import type { Program } from './automake.ts';
import { checkCase, nestCases } from './check-cases.ts';

const MAX_CASES = 100_000;
const MAX_LINE_LENGTH = 8 * 1024;
const LAST_LINE = /^[A-Z]+ \S+ \((exit status: \d+)\)$/;

interface LogFile {
  readonly path: string;
  read(): AsyncIterable<Buffer>;
}

/** The `name.log` files, in which Automake has kept each program's output since version 1.13. */
export class ProgramLogs {
  private readonly byName: Map<string, LogFile[]>;

  constructor(files: readonly LogFile[]) {
    this.byName = Map.groupBy(files, ({ path }) => posix.basename(path));
  }

  /** Check's cases if the program has any, and otherwise the program with its output. */
  async testsOf(program: Program): Promise<Iterable<TestResult>> {
    const file = this.take(program);
    if (!file) return [program];
    const cases: TestResult[] = [];
    const output = new Excerpt();
    let characters = 0;
    let ending: string | undefined;
    for await (const line of linesOf(file.read())) {
      const test = checkCase(line);
      // Failed cases may fill twice the limit, so that passed ones do not crowd them out.
      const room = test?.status === 'failed' ? 2 : 1;
      if (test && cases.length < room * MAX_CASES && characters < room * MAX_CHARACTERS) {
        cases.push(test);
        characters += line.length;
      }
      ending = LAST_LINE.exec(line)?.[1];
      if (!ending) output.addLine(line);
    }
    const details = program.status === 'failed' && {
      message: program.message ?? ending,
      output: output.text,
    };
    return nestCases({ ...program, ...details }, cases);
  }

  /** The log of `sums.test` or `sums.exe` is `sums.log`. Folders may have programs of the same name. */
  private take({ name, directory }: Program): LogFile | undefined {
    for (const stem of [name, name.replace(/\.\w+$/, '')]) {
      const log = posix.normalize(`${stem}.log`);
      const sameName = this.byName.get(posix.basename(log)) ?? [];
      const fitting = sameName.filter(({ path }) => `/${path}`.endsWith(`/${log}`));
      const nearest = fitting
        .filter(({ path }) => `${directory}/${log}`.endsWith(`/${path}`))
        .sort((a, b) => b.path.length - a.path.length);
      const file = nearest[0] ?? (fitting.length === 1 ? fitting[0] : undefined);
      if (file) return sameName.splice(sameName.indexOf(file), 1)[0];
    }
    return undefined;
  }
}

async function* linesOf(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let rest = '';
  for await (const text of decodeText(bytes)) {
    const lines = (rest + text).split(/\r?\n/);
    rest = lines.pop()?.slice(0, MAX_LINE_LENGTH) ?? '';
    yield* lines;
  }
  if (rest) yield rest;
}
