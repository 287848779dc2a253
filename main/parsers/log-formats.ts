import type { Line } from '../sdk/step.ts';
import { AutomakeParser } from './automake/automake.ts';
import { CargoParser } from './cargo.ts';
import type { LogFormat } from './format-names.ts';
import { GoParser } from './go.ts';
import type { LogParser } from './log-parser.ts';
import { NodeParser } from './node.ts';
import type { RunSink } from './runners/run.ts';
import { RunnersParser } from './runners/runners.ts';
import { ProveParser } from './tap/prove.ts';
import { TrialParser } from './trial.ts';

/** Unicode's line and paragraph separators end no line in a log, but a pattern's "." would stop at them. */
const SEPARATORS = /[\u2028\u2029]/g;

/** Reads a log in one format or, with `auto`, in each that it turns out to hold. */
export class TestLogParser implements LogParser {
  readonly automake: AutomakeParser;
  private readonly chosen: LogParser[];

  /** `runnerSink` gets the tests that are read from human-readable output, where false matches are more likely. */
  constructor(sink: RunSink, format: LogFormat, runnerSink = sink) {
    const options = { isGuessing: format === 'auto' };
    this.automake = new AutomakeParser(sink, options);
    const parsers = {
      automake: this.automake,
      tap: new ProveParser(sink, options),
      trial: new TrialParser(sink, options),
      go: new GoParser(sink),
      cargo: new CargoParser(sink),
      node: new NodeParser(sink, options),
    };
    this.chosen = Object.entries(parsers).flatMap(([name, parser]) =>
      options.isGuessing || name === format ? parser : [],
    );
    this.chosen.push(new RunnersParser(runnerSink, format));
  }

  read(given: Line): void {
    const hasSeparator = given.text.search(SEPARATORS) >= 0;
    const line = hasSeparator ? { ...given, text: given.text.replace(SEPARATORS, ' ') } : given;
    // Automake gives each program's result, so what the program prints would count it twice.
    if (this.automake.isRunningTests) this.automake.read(line);
    else for (const parser of this.chosen) parser.read(line);
  }

  end(): void {
    for (const parser of this.chosen) parser.end();
  }
}
