import { list, oneOrMore, template } from '../../model/options.ts';
import { trialOptions } from '../trial.ts';
import { defineProject, optionalCommand, stepUnlessOff } from './project.ts';

export const distutils = defineProject(
  'Runs setup.py build.',
  {
    python: template().default('python').describe('The program that runs setup.py.'),
    test: optionalCommand()
      .default(false)
      .describe('The command that runs the tests. Without it, there is no test step.'),
  },
  ({ python, test }) => [
    { type: 'compile', command: [python, './setup.py', 'build'] },
    ...stepUnlessOff('test', test),
  ],
);

export const trial = defineProject(
  'Runs setup.py build, and trial if it has tests to run.',
  {
    buildpython: oneOrMore(template())
      .default(['python'])
      .describe('The program that runs setup.py, with its arguments.'),
    ...trialOptions,
  },
  (options) => {
    const passedOn = Object.entries(options).filter(([name]) => name in trialOptions);
    const hasTests = Boolean(options.tests?.length) || options.useTestCaseNames;
    return [
      { type: 'compile', command: [...options.buildpython, './setup.py', 'build'] },
      ...(hasTests ? [{ type: 'trial', ...Object.fromEntries(passedOn) }] : []),
    ];
  },
);

export const pytest = defineProject(
  'Runs pytest.',
  {
    install: optionalCommand()
      .default(false)
      .describe('A command to run before the tests, such as "pip install -e .".'),
    python: template().default('python3').describe('The Python interpreter in which pytest is installed.'),
    flags: list(template()).default([]).describe('More arguments for pytest.'),
  },
  ({ install, python, flags }) => [
    ...stepUnlessOff('configure', install, { name: 'install' }),
    {
      type: 'test',
      command: [python, '-m', 'pytest', '--junitxml=junit.xml', ...flags],
      reports: ['junit.xml'],
    },
  ],
);
