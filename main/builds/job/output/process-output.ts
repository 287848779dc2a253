import { posix } from 'node:path';
import { z } from 'zod';
import { withSecrets } from '../../../../agent/protocol/exchange.ts';
import {
  type ForwardedCommand,
  hasRoomForMask,
  MAX_FORWARDED_BYTES,
  TOO_MANY_MASKS,
} from '../../../../agent/protocol/forwarded-commands.ts';
import { parseMarker } from '../../../../agent/protocol/log-markers.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Diagnostic } from '../../../model/findings.ts';
import type { Line } from '../../../sdk/step.ts';
import { COMMANDS_LOG } from '../../../store/logs/logs.ts';
import { Matching } from '../../../workflows/matchers/matching.ts';
import {
  type ProblemMatcher,
  readMatchers,
  withMatchers,
  withoutMatchers,
} from '../../../workflows/matchers/problem-matcher.ts';
import type { InternalObserveOptions } from '../../step/observers.ts';
import { runtimeOf } from '../../step/step-api.ts';
import type { JobRun } from '../job-run.ts';
import { Annotations } from './annotations.ts';
import { Groups } from './groups.ts';

const forwardedCommand: z.ZodType<ForwardedCommand> = z.discriminatedUnion('name', [
  z.object({ name: z.enum(['add-mask', 'add-path']), value: z.string() }),
  z.object({ name: z.enum(['set-output', 'save-state', 'set-env']), key: z.string(), value: z.string() }),
  z.object({ name: z.literal('add-matcher'), file: z.string(), matchers: z.unknown() }),
  z.object({ name: z.literal('remove-matcher'), owners: z.array(z.string()) }),
  z.object({ name: z.literal('fail'), message: z.string() }),
]);

/** A deprecated workflow command, such as `::set-output`, which does the same as a line in one of the step's files. */
export interface Assignment {
  readonly name: 'set-output' | 'save-state' | 'set-env' | 'add-path';
  readonly key: string;
  readonly value: string;
}

/** Where a Docker action sees the workspace. */
const CONTAINER_WORKSPACE = '/github/workspace';

/** Reads the output of one process of a step: its log lines, and the workflow commands that the agent found in them. */
export class ProcessOutput {
  readonly assignments: Assignment[] = [];
  /** What was wrong with the first command that could not be carried out. */
  failure: string | undefined;
  private readonly over = new AbortController();
  private readonly annotations = new Annotations((diagnostic) => this.addDiagnostic(diagnostic));
  private readonly groups: Groups;
  private matching: Matching;
  /** What the matchers have found in the lines that are being delivered. */
  private matched = new Map<Line, Diagnostic>();

  /** `onPlainLine` is called for each line that is not a marker. */
  constructor(
    private readonly run: JobRun,
    private readonly onPlainLine: (line: Line) => void,
  ) {
    const { step, context, state } = run;
    const { id } = runtimeOf(step).record;
    this.groups = new Groups((groups) =>
      context.store.replayable(() => context.store.logs.groups.save(id, groups)),
    );
    this.matching = this.use(state.matchers);
    const until = this.over.signal;
    const ofOutput: InternalObserveOptions = {
      until,
      beforeBatch: (lines) => this.match(lines),
      afterBatch: () => this.groups.save(),
    };
    const ofCommands: InternalObserveOptions = { until, log: COMMANDS_LOG, maxLength: MAX_FORWARDED_BYTES };
    step.observe((line) => this.read(line), ofOutput);
    step.observe(({ text }) => this.receive(forwardedCommand.parse(JSON.parse(text))), ofCommands);
  }

  end(hasFailed: boolean): void {
    this.over.abort();
    this.annotations.end();
    this.groups.end(hasFailed);
  }

  private async match(lines: readonly Line[]): Promise<void> {
    this.matched = new Map();
    if (this.run.state.matchers.length === 0) return;
    const plain = lines.filter(({ text }) => !parseMarker(text));
    const found = await this.matching.read(plain.map(({ text }) => text));
    for (const [index, line] of plain.entries()) if (found[index]) this.matched.set(line, found[index]);
  }

  private read(line: Line): void {
    const marker = parseMarker(line.text);
    const matched = this.matched.size > 0 ? this.matched.get(line) : undefined;
    this.annotations.read(marker, line.row);
    this.groups.read(line, marker, (marker?.kind ?? matched?.severity) === 'error');
    if (matched) this.addDiagnostic({ ...matched, row: line.row });
    if (!marker) this.onPlainLine(line);
  }

  private receive(command: ForwardedCommand): void {
    const { run } = this;
    const unsealed = (text = ''): string => withSecrets(text, run.secrets());
    try {
      if (command.name === 'add-mask') this.addMask(unsealed(command.value));
      else if (command.name === 'fail') this.failure ??= unsealed(command.message);
      else if (command.name === 'add-matcher')
        this.use(withMatchers(run.state.matchers, readMatchers(command.file, command.matchers)));
      else if (command.name === 'remove-matcher')
        this.use(withoutMatchers(run.state.matchers, command.owners));
      else {
        const key = unsealed('key' in command ? command.key : '');
        this.assignments.push({ name: command.name, key, value: unsealed(command.value) });
      }
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.failure ??= error.message;
      run.step.addDiagnostic({ severity: 'error', message: error.message });
    }
  }

  private addMask(value: string): void {
    const { context, state } = this.run;
    if (context.secrets.masks.has(value)) return;
    if (!hasRoomForMask(context.secrets.masks, value)) throw new UserError('failed', TOO_MANY_MASKS);
    context.secrets.addMask(value);
    state.masks.push(value);
  }

  private use(matchers: ProblemMatcher[]): Matching {
    const { state, step } = this.run;
    state.matchers = matchers;
    return (this.matching = new Matching(matchers, (owner) => {
      state.matchers = withoutMatchers(state.matchers, [owner]);
      const message = `The problem matcher "${owner}" takes too long, and is removed. Simplify its patterns.`;
      step.addDiagnostic({ severity: 'warning', message });
    }));
  }

  private addDiagnostic(diagnostic: Diagnostic): void {
    const { step, paths } = this.run;
    step.addDiagnostic({
      ...diagnostic,
      file: diagnostic.file && inRepository(diagnostic.file, paths.workspace),
    });
  }
}

function inRepository(written: string, workspace: string): string {
  const file = posix.normalize(written.replaceAll('\\', '/'));
  const root = [workspace.replaceAll('\\', '/'), CONTAINER_WORKSPACE].find((each) =>
    file.startsWith(`${each}/`),
  );
  return root ? file.slice(root.length + 1) : file;
}
