import { list, oneOrMore, template } from '../../model/options.ts';
import { defineProject, optionalCommand, stepUnlessOff } from './project.ts';

const flags = list(template())
  .default([])
  .describe('Extra arguments for both the compile command and the test command.');

export const cpan = defineProject(
  'Runs perl Makefile.PL, make and make test.',
  { perl: template().default('perl').describe('The program that runs Makefile.PL.') },
  ({ perl }) => [
    { type: 'configure', command: [perl, 'Makefile.PL'] },
    { type: 'compile', command: ['make'] },
    { type: 'perlModuleTest', name: 'test', command: ['make', 'test', 'TEST_VERBOSE=1'] },
  ],
);

export const npm = defineProject(
  'Runs npm ci, and the scripts build and test.',
  {
    install: optionalCommand()
      .default(['npm', 'ci'])
      .describe('The command that installs the dependencies. False leaves the step out.'),
    compile: optionalCommand()
      .default(['npm', 'run', 'build', '--if-present'])
      .describe('The command that builds the package. False leaves the step out.'),
    test: optionalCommand()
      .default(['npm', 'test'])
      .describe('The command that runs the tests. False leaves the step out.'),
    reports: list(template()).optional().describe('Globs of the JUnit files that the tests write.'),
  },
  ({ install, compile, test, reports }) => [
    ...stepUnlessOff('configure', install, { name: 'install' }),
    ...stepUnlessOff('compile', compile),
    // With CI set, test runners run once instead of watching for changes.
    ...stepUnlessOff('test', test, { env: { CI: 'true' }, reports }),
  ],
);

export const cargo = defineProject('Runs cargo build and cargo test.', { flags }, ({ flags }) => [
  { type: 'compile', command: ['cargo', 'build', ...flags] },
  { type: 'test', command: ['cargo', 'test', '--no-fail-fast', ...flags], format: 'cargo' },
]);

export const go = defineProject(
  'Runs go build and go test.',
  {
    packages: oneOrMore(template()).default(['./...']).describe('The Go packages to build and test.'),
    flags,
  },
  ({ packages, flags }) => [
    { type: 'compile', command: ['go', 'build', ...flags, ...packages] },
    { type: 'test', command: ['go', 'test', '-json', ...flags, ...packages], format: 'go' },
  ],
);

export const maven = defineProject(
  'Runs mvn test-compile and mvn test.',
  { maven: template().default('mvn').describe('The Maven program to run, such as ./mvnw.'), flags },
  ({ maven, flags }) => [
    { type: 'compile', command: [maven, '--batch-mode', ...flags, 'test-compile'] },
    {
      type: 'test',
      command: [maven, '--batch-mode', '--fail-at-end', ...flags, 'test'],
      reports: ['**/surefire-reports/TEST-*.xml'],
    },
  ],
);
