import { z } from 'zod';
import { command, duration, environment, flag, list, logSize, template } from '../model/options.ts';
import { checkLogfileNames } from '../sdk/log-names.ts';
import { type Command, defineStep, type StepScope } from '../sdk/step.ts';

export const timeLimits = {
  timeout: duration()
    .optional()
    .describe('Ends a command that is silent for this long: 20m by default, or 0 for no limit.'),
  maxTime: duration().optional().describe('Ends a command that runs for this long.'),
};

const logfiles = z.record(z.string(), template()).superRefine((files, context) => {
  const error = checkLogfileNames(Object.keys(files));
  if (error) context.addIssue(error);
});

const decodeRC = z.record(
  z.string().regex(/^(0|[1-9]\d*)$/, 'expected an exit code, such as 2'),
  z.enum(['success', 'warnings', 'failure', 'skipped', 'exception', 'retry']),
);

export const shellOptions = z.object({
  command: command().describe('A line for the shell, or a program and its arguments.'),
  workdir: template()
    .default('build')
    .describe("The folder to run in, relative to the builder's folder. It is created if it is missing."),
  env: environment()
    .default({})
    .describe(
      "Environment variables that add to or override the builder's. A list is joined as a search path, and null removes a variable.",
    ),
  ...timeLimits,
  description: list(template())
    .optional()
    .describe("The step's text while it runs. Several words are joined."),
  descriptionDone: list(template())
    .optional()
    .describe('The step\'s text after it has finished. The default is "description".'),
  decodeRC: decodeRC
    .default({})
    .describe(
      'Maps exit codes to results, such as { 1: warnings, 77: skipped }. Of the codes that are not listed, only 0 is a success.',
    ),
  logfiles: logfiles
    .default({})
    .describe('Maps the name of a log to a file that is followed while the command runs.'),
  wantStdout: flag()
    .default(true)
    .describe(
      'With false, the worker discards this output. Discarded output still resets the silence limit.',
    ),
  wantStderr: flag()
    .default(true)
    .describe(
      'With false, the worker discards this output. Discarded output still resets the silence limit.',
    ),
  usePty: flag().default(false).describe('Runs the command in a pseudo-terminal.'),
  logEnviron: flag().default(true).describe("Lists the command's environment variables in the log."),
  maxLogSize: logSize()
    .optional()
    .describe(
      'If a log grows beyond this size, only its start and its end are kept. The default is the farm\'s "maxLogSize".',
    ),
});

export type ShellOptions = z.infer<typeof shellOptions>;

export function planShell(step: StepScope<ShellOptions>): Command {
  const { options } = step;
  const { timeout, maxTime, wantStdout, wantStderr, usePty, logEnviron, maxLogSize } = options;
  const phrase = (words: string[] | undefined): string | undefined =>
    words?.map((word) => step.fill(word)).join(' ');
  return {
    command: step.fillCommand(options.command),
    workdir: step.fill(options.workdir),
    env: step.fillEnv(options.env),
    logfiles: Object.fromEntries(
      Object.entries(options.logfiles).map(([name, path]) => [name, step.fill(path)]),
    ),
    description: phrase(options.description),
    descriptionDone: phrase(options.descriptionDone ?? options.description),
    decodeRC: options.decodeRC,
    ...{ timeout, maxTime, wantStdout, wantStderr, usePty, logEnviron, maxLogSize },
  };
}

export const shell = defineStep({ options: shellOptions.describe('Runs a command.'), plan: planShell });
