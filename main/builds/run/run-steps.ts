import { constants } from 'node:os';
import { posix } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { commandOf, EXIT_STATUS, type Run, type RUN_STEP_TYPES } from '../../model/run.ts';
import type { CommandOutcome, Step, StepOutcome } from '../../sdk/step.ts';
import { plural } from '../../text/plural.ts';
import type { StepContext } from '../step/run-step.ts';
import { COPY, copyFolder } from './copy-folder.ts';

/**
 * A shell exits with 127 if it cannot find a program, and with 128 plus the signal's number if the program is
 * killed.
 */
const NOT_STARTED = 127;
const SIGNALLED = 128;

const FORCED_COLOUR = { FORCE_COLOR: '1', CLICOLOR_FORCE: '1' };
/** Pagers are turned off, since the command gets no input and one would wait for ever. */
const TERMINAL = { TERM: 'xterm-256color', PAGER: 'cat', GIT_PAGER: 'cat' };

const STEPS = { copy: copyFolder, command: runCommand, get: getFiles };

export function performRunStep(
  name: keyof typeof RUN_STEP_TYPES,
  step: Step,
  context: StepContext,
): Promise<StepOutcome> {
  const { run } = context.store.buildsets.get(context.build.buildset);
  if (!run) throw new Error(`Build set ${context.build.buildset} is no run.`);
  return STEPS[name](step, run, context);
}

async function runCommand(step: Step, run: Run, context: StepContext): Promise<StepOutcome> {
  const terminal = run.terminal && (await hasTerminals(step, context)) ? run.terminal : undefined;
  const outcome = await step.run({
    command: commandOf(run),
    workdir: posix.join(COPY, run.workdir),
    env: terminal
      ? { ...TERMINAL, COLUMNS: String(terminal.columns), LINES: String(terminal.rows) }
      : { ...(run.colour && FORCED_COLOUR) },
    usePty: terminal !== undefined,
    // With a terminal, stderr holds only what `script` itself says when it is stopped.
    wantStderr: terminal === undefined,
    timeout: 0,
  });
  step.setProperty(EXIT_STATUS, exitStatusOf(outcome));
  return outcome;
}

/** A worker gives a command its terminal with the program `script`, which Windows and small images lack. */
async function hasTerminals(step: Step, { worker }: StepContext): Promise<boolean> {
  const os = await step.once('system', async () => (await worker.facts(step.signal)).os);
  return os !== 'win32' && (await step.capture({ command: 'exit 0', usePty: true })).result === 'success';
}

function exitStatusOf({ exitCode, text }: CommandOutcome): number {
  const signal = Object.entries(constants.signals).find(([name]) => text === `killed by ${name}`);
  return exitCode ?? (signal ? SIGNALLED + signal[1] : NOT_STARTED);
}

/** Each glob is uploaded by itself, so that one which matches nothing does not cost the others their files. */
async function getFiles(step: Step, { get, workdir }: Run): Promise<StepOutcome> {
  const { wanted = [], excluded = [] } = Object.groupBy(get, (glob) =>
    glob.startsWith('!') ? 'excluded' : 'wanted',
  );
  const errors: string[] = [];
  let files = 0;
  for (const glob of wanted) {
    try {
      files += (await step.artifacts.upload({ src: [glob, ...excluded], workdir: posix.join(COPY, workdir) }))
        .files;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      errors.push(error.message);
    }
  }
  return errors.length > 0
    ? { result: 'warnings', text: errors.join(' ') }
    : { result: 'success', text: plural(files, 'file') };
}
