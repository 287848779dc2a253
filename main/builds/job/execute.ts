import type { Setting } from '../../../agent/protocol/commands.ts';
import type { Exchange } from '../../../agent/protocol/exchange.ts';
import { isObject, type Json, objectOf } from '../../model/workflow.ts';
import type { CommandOutcome, StepOutcome } from '../../sdk/step.ts';
import { LogTests } from '../../steps/testing/log-tests.ts';
import { asText } from '../../workflows/templates.ts';
import { jobId, type PlacedCommand } from '../commands/prepared-command.ts';
import { type Frame, type JobRun, WORKSPACE } from './job-run.ts';
import { ProcessOutput } from './output/process-output.ts';
import { applyCommands, FILES, applyFile } from './output/apply-files.ts';

export interface JobCommand extends Pick<PlacedCommand, 'container'>, Pick<Exchange, 'script'> {
  readonly argv: readonly string[];
  /** These variables override all others. */
  readonly env?: Readonly<Record<string, Setting>>;
  /** Absolute, or relative to the workspace. */
  readonly workdir?: string;
}

/** Runs one process of a step as GitHub's runner would, and applies what it writes to GITHUB_ENV and the like. */
export async function execute(
  run: JobRun,
  frame: Frame,
  wanted: JobCommand,
): Promise<CommandOutcome & StepOutcome> {
  const { step, context, state, path, paths } = run;
  const files = new Map(
    FILES.map((variable) => [variable, run.stepFile(frame.key, `.${variable.toLowerCase()}`)]),
  );
  const secrets = run.secrets();
  const { github, runner } = run.contexts(frame);
  const folder = path.resolve(paths.workspace, wanted.workdir ?? '.');
  const inside = path.relative(paths.builder, folder).split(path.sep).join('/');
  const command: PlacedCommand = {
    command: wanted.argv,
    workdir: wanted.workdir ? inside || '.' : WORKSPACE,
    env: {
      CI: 'true',
      // A worker is not a throwaway machine, so `git config --global` must not change its user's settings.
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
    exchange: {
      ...{ job: jobId(context.build), workspace: paths.workspace, isDebugging: 'debug' in objectOf(runner) },
      ...{ script: wanted.script, files: [...files.values()], secrets },
    },
    timeout: 0,
    maxTime: frame.maxTime,
  };
  const tests = wanted.script && new LogTests(step, 'auto', { onlyIfCommandFails: true });
  const output = new ProcessOutput(run, (line) => tests?.read(line));
  const ended = await step.run(command).catch(async (error: unknown) => {
    if (context.shutdown.aborted) throw error;
    output.end(true);
    await tests?.flush();
    throw error;
  });
  output.end(ended.result !== 'success');
  const {
    result,
    text = '',
    incomplete,
  } = (await tests?.conclude({ ...ended, files: [] })) ?? { ...ended, incomplete: false };
  const outcome = { ...ended, result, text, incomplete };

  applyCommands(run, frame, output.assignments);
  for (const [variable, file] of files) {
    const written = outcome.files.find((each) => each.path === file);
    if (written) await applyFile(run, frame, variable, written);
  }
  return output.failure === undefined ? outcome : { ...outcome, result: 'failure', text: output.failure };
}

/** Turns each scalar of a context into a variable, such as GITHUB_SHA for `github.sha`. */
function variablesOf(prefix: string, context: Json | undefined): Record<string, string> {
  const plain = Object.entries(objectOf(context)).filter(
    ([, value]) => value !== undefined && !isObject(value),
  );
  return Object.fromEntries(plain.map(([name, value]) => [prefix + name.toUpperCase(), asText(value)]));
}
