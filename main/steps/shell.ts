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
    .describe("Relative to the builder's folder. It is created if need be."),
  env: environment()
    .default({})
    .describe("Laid over the builder's variables. A list is joined as a search path, and null removes one."),
  ...timeLimits,
  description: list(template())
    .optional()
    .describe("The step's text while it runs. Several words are joined."),
  descriptionDone: list(template()).optional().describe("The step's text afterwards. By default, the same."),
  decodeRC: decodeRC
    .default({})
    .describe('Such as { 1: warnings, 77: skipped }. Of the other exit codes, only 0 is a success.'),
  logfiles: logfiles.default({}).describe('Files to follow, by the name of the log that each becomes.'),
  wantStdout: flag()
    .default(true)
    .describe('Otherwise the worker discards it. It still counts against the silence limit.'),
  wantStderr: flag()
    .default(true)
    .describe('Otherwise the worker discards it. It still counts against the silence limit.'),
  usePty: flag().default(false).describe('Gives the command a terminal.'),
  logEnviron: flag().default(true).describe('Lists the environment in the log.'),
  maxLogSize: logSize()
    .optional()
    .describe("The farm's by default. Of a longer log, the head and the tail are kept."),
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
