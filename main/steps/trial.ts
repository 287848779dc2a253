import { z } from 'zod';
import { flag, list, template } from '../model/options.ts';
import { type Command, defineStep, type StepScope } from '../sdk/step.ts';
import { planShell, shellOptions } from './shell.ts';
import { testDefaults } from './test.ts';
import { runTests } from './testing/run-tests.ts';

/** The factory passes these on as they were written, so they have no defaults here. */
export const trialOptions = {
  tests: list(template()).optional().describe('The modules that hold the tests.').meta({ common: true }),
  useTestCaseNames: flag()
    .optional()
    .describe("Runs the tests that the build's changed .py files name in their test-case-name tags."),
  testpath: template().optional().describe('The folder to put first on PYTHONPATH. The default is ".".'),
  trial: template()
    .optional()
    .describe('The trial program to run. The default is "trial", which Debian calls trial3.'),
  trialpython: list(template())
    .optional()
    .describe('A Python interpreter and its flags, with which to run trial.'),
  randomly: flag().optional().describe('Shuffles the tests.'),
  recurse: flag().optional().describe('False keeps trial out of subpackages, which it searches by default.'),
};

const options = shellOptions
  .omit({ command: true })
  .extend(trialOptions)
  .describe("Runs Twisted's trial, and lists its results.");

type Scope = StepScope<z.infer<typeof options>>;

export const trial = defineStep({
  options,
  defaults: testDefaults,

  check({ tests, useTestCaseNames }) {
    if (tests?.length || useTestCaseNames) return undefined;
    return { option: 'type', message: 'trial would run nothing. Give "tests" or "useTestCaseNames"' };
  },

  async run(step) {
    if (!step.options.tests?.length && changedModules(step).length === 0)
      return { result: 'skipped', text: 'no Python file has changed' };
    return runTests(step, plan(step), 'trial');
  },
});

function changedModules({ options, changedFiles }: Scope): string[] {
  return options.useTestCaseNames ? changedFiles.filter((file) => file.endsWith('.py')) : [];
}

function plan(step: Scope): Command {
  const {
    trialpython = [],
    trial = 'trial',
    testpath = '.',
    tests = [],
    randomly,
    recurse,
    env,
  } = step.options;
  const command = [
    ...trialpython,
    trial,
    '--reporter=bwverbose',
    ...(randomly ? ['--random=0'] : []),
    ...(recurse === false ? ['--no-recurse'] : []),
    // The command is filled as a template, so a "%(" in a file's name must be escaped.
    ...changedModules(step).map((file) => `--testmodule=${file.replaceAll('%(', '%%(')}`),
    ...tests,
  ];
  const withPath = { ...env, PYTHONPATH: [testpath, env.PYTHONPATH ?? []].flat() };
  return planShell({ ...step, options: { ...step.options, command, env: withPath } });
}
