import type { z } from 'zod';
import { shellQuote } from '../../../agent/protocol/shell-quote.ts';
import { environment, flag, list, template } from '../../model/options.ts';
import type { WrittenStep } from '../../sdk/factory.ts';
import { defineProject, optionalCommand, stepUnlessOff, type WrittenCommand } from './project.ts';

const configureOptions = {
  configureEnv: environment().optional().describe('Environment variables for the configure step.'),
  configureFlags: list(template())
    .default([])
    .meta({ common: true, description: 'Extra arguments for the configure command.' }),
};

const autoconfOptions = {
  reconf: flag()
    .default(false)
    .describe('First runs autoreconf --install, for a repository with no configure script.'),
  configure: optionalCommand()
    .default(['./configure'])
    .describe('The command that configures the source tree. False leaves the step out.'),
  ...configureOptions,
  compile: optionalCommand()
    .default(['make', 'all'])
    .describe('The command that builds the project. False leaves the step out.'),
  test: optionalCommand()
    .default(['make', 'check'])
    .describe('The command that runs the tests. False leaves the step out.'),
};

function autoconfSteps(options: z.infer<z.ZodObject<typeof autoconfOptions>>): WrittenStep[] {
  const { reconf, configure, configureEnv: env, configureFlags, compile, test } = options;
  return [
    ...stepUnlessOff('configure', reconf && ['autoreconf', '--install'], { name: 'autoreconf' }),
    ...stepUnlessOff('configure', configure && withFlags(configure, configureFlags), { env }),
    ...stepUnlessOff('compile', compile),
    // Without CK_VERBOSITY, the Check test framework names only the cases that fail.
    ...stepUnlessOff('test', test, { env: { CK_VERBOSITY: 'verbose' } }),
  ];
}

function withFlags(command: WrittenCommand, flags: string[]): WrittenCommand {
  if (typeof command !== 'string') return [...command, ...flags];
  return [command.trimEnd(), ...flags.map(shellQuote)].join(' ');
}

export const autoconf = defineProject(
  'Runs ./configure, make all and make check.',
  autoconfOptions,
  autoconfSteps,
);

export const quick = defineProject(
  'The autoconf factory with "quick" always on, so that it builds incrementally.',
  autoconfOptions,
  autoconfSteps,
  { quick: true },
);

export const cmake = defineProject(
  'Runs cmake, cmake --build and ctest, in _build. It needs CMake 3.21.',
  {
    buildType: template()
      .default('Debug')
      .meta({ common: true, description: 'The value of CMAKE_BUILD_TYPE, such as Release.' }),
    generator: template().optional().describe('The generator to pass to cmake -G, such as Ninja.'),
    ...configureOptions,
    test: flag().default(true).describe('Whether to run ctest.'),
  },
  ({ buildType, generator, configureEnv: env, configureFlags, test }) => {
    const folder = '_build';
    const settings = [...(generator ? ['-G', generator] : []), `-DCMAKE_BUILD_TYPE=${buildType}`];
    const ctest = ['ctest', '--test-dir', folder, '-C', buildType, '--output-on-failure'];
    return [
      { type: 'configure', command: ['cmake', '-S', '.', '-B', folder, ...settings, ...configureFlags], env },
      { type: 'compile', command: ['cmake', '--build', folder, '--config', buildType] },
      ...stepUnlessOff('test', test && [...ctest, '--output-junit', 'junit.xml'], {
        reports: [`${folder}/junit.xml`],
      }),
    ];
  },
);

export const meson = defineProject(
  'Runs meson setup, meson compile and meson test, in _build.',
  { ...configureOptions, test: flag().default(true).describe('Whether to run meson test.') },
  ({ configureEnv: env, configureFlags, test }) => {
    const folder = '_build';
    return [
      { type: 'configure', command: ['meson', 'setup', folder, ...configureFlags], env },
      { type: 'compile', command: ['meson', 'compile', '-C', folder] },
      ...stepUnlessOff('test', test && ['meson', 'test', '-C', folder, '--print-errorlogs'], {
        reports: [`${folder}/meson-logs/testlog.junit.xml`],
      }),
    ];
  },
);
