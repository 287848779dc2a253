import { createHash } from 'node:crypto';
import { text as readAll } from 'node:stream/consumers';
import type { Setting } from '../../../agent/protocol/commands.ts';
import { type Exchange, withSecrets } from '../../../agent/protocol/exchange.ts';
import { UserError } from '../../errors/user-error.ts';
import { isObject, type Json, objectOf } from '../../model/workflow.ts';
import type { CommandOutcome } from '../../sdk/step.ts';
import { asText } from '../../workflows/templates.ts';
import type { PlacedCommand } from '../commands/prepared-command.ts';
import { parseAssignments, parseFolders } from './file-commands.ts';
import { type Frame, type JobRun, WORKSPACE } from './job-run.ts';

export interface JobCommand extends Pick<PlacedCommand, 'container'>, Pick<Exchange, 'script'> {
  readonly argv: readonly string[];
  /** Laid over all others. */
  readonly env?: Readonly<Record<string, Setting>>;
  /** Absolute, or relative to the workspace. */
  readonly workdir?: string;
}

const FILES = ['GITHUB_ENV', 'GITHUB_PATH', 'GITHUB_OUTPUT', 'GITHUB_STATE', 'GITHUB_STEP_SUMMARY'] as const;
type FileVariable = (typeof FILES)[number];

/** The state is stored after each step, and its variables are sent with each command. */
const MAX_STATE_LENGTH = 4 * 1024 * 1024;

/** A file of the job's temporary folder that is a step's own. */
export function stepFile(run: JobRun, { key }: Frame, suffix: string): string {
  const name = createHash('sha256').update(key).digest('hex').slice(0, 16);
  return run.path.join(run.paths.temp, name + suffix);
}

/** Runs one process of a step as GitHub's runner would, and takes in what it writes to its files. */
export async function execute(run: JobRun, frame: Frame, wanted: JobCommand): Promise<CommandOutcome> {
  const { step, context, state, path, paths } = run;
  const files = new Map(
    FILES.map((variable) => [variable, stepFile(run, frame, `.${variable.toLowerCase()}`)]),
  );
  const secrets = Object.fromEntries(state.secrets.map((name) => [name, context.secrets.valueOf(name)]));
  const { github, runner } = run.contexts(frame);
  const folder = path.resolve(paths.workspace, wanted.workdir ?? '.');
  const inside = path.relative(paths.builder, folder).split(path.sep).join('/');
  const command: PlacedCommand = {
    command: wanted.argv,
    workdir: wanted.workdir ? inside || '.' : WORKSPACE,
    env: {
      CI: 'true',
      // The worker is somebody's own machine, whose settings a job must not change.
      GIT_CONFIG_GLOBAL: path.join(paths.temp, '.gitconfig'),
      ...state.env,
      ...frame.env,
      GITHUB_ACTIONS: 'true',
      ...variablesOf('GITHUB_', { ...objectOf(github), token: undefined }),
      ...variablesOf('RUNNER_', runner),
      ...Object.fromEntries(
        Object.entries(state.saved[frame.key] ?? {}).map(([name, value]) => [`STATE_${name}`, value]),
      ),
      ...Object.fromEntries(files),
      ...wanted.env,
    },
    container: wanted.container,
    exchange: { script: wanted.script, files: [...files.values()], secrets },
    timeout: 0,
    maxTime: frame.maxTime,
  };
  const outcome = await step.run(command);

  for (const [variable, file] of files) {
    const written = outcome.files.find((each) => each.path === file);
    if (written?.state === 'too large')
      throw new UserError(
        'failed',
        `${variable} is larger than the limit of 1 MiB. Put large values in a file.`,
      );
    if (written) takeIn(run, frame, variable, withSecrets(await readAll(written.read()), secrets));
  }
  return outcome;
}

function takeIn({ step, context, state }: JobRun, frame: Frame, variable: FileVariable, text: string): void {
  if (variable === 'GITHUB_STEP_SUMMARY') {
    step.addLog('summary', text);
    return;
  }
  if (
    JSON.stringify([state, context.environment.path, frame.outputs]).length + text.length >
    MAX_STATE_LENGTH
  )
    throw new UserError(
      'failed',
      "The job's variables and outputs are larger than the limit of 4 MiB in all.",
    );
  if (variable === 'GITHUB_PATH') {
    context.environment.path = [...new Set([...parseFolders(text), ...(context.environment.path ?? [])])];
    return;
  }
  const values = parseAssignments(variable, text, state.os);
  if (variable === 'GITHUB_OUTPUT') Object.assign(frame.outputs, values);
  else if (variable === 'GITHUB_STATE') state.saved[frame.key] = { ...state.saved[frame.key], ...values };
  else {
    const { NODE_OPTIONS: refused, ...allowed } = values;
    if (refused !== undefined) step.note('As on GitHub, NODE_OPTIONS cannot be set through GITHUB_ENV.');
    Object.assign(state.env, allowed);
  }
}

/** Each plain value of a context is also a variable. */
function variablesOf(prefix: string, context: Json | undefined): Record<string, string> {
  const plain = Object.entries(objectOf(context)).filter(
    ([, value]) => value !== undefined && !isObject(value),
  );
  return Object.fromEntries(plain.map(([name, value]) => [prefix + name.toUpperCase(), asText(value)]));
}
