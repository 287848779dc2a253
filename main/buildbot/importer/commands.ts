import { type Call, type Rule, type Rules, Untranslatable } from './call.ts';
import type { Fields } from './draft.ts';
import { isObject, type Value } from './recording.ts';
import { command, environment, propertyValue, template, templates } from './templates.ts';
import { duration, flag, mappingOf, pattern, text, texts, unexpected } from './values.ts';

const RESULTS = ['success', 'warnings', 'failure', 'skipped', 'exception', 'retry'];

function result(value: Value): string {
  const name =
    typeof value === 'number' ? RESULTS[value] : isObject(value, 'name') && value.label.toLowerCase();
  if (name && RESULTS.includes(name)) return name;
  throw unexpected(value, 'a result');
}

/** In Buildbot's `decodeRC`, an exit code that is left out is a failure, even 0. */
function exitCodes(value: Value, call: Call): Fields {
  return { 0: 'failure', ...mappingOf(result)(value, call) };
}

/** Since Buildbot 0.8, a log file may be a dictionary with its `filename`. */
function logfile(value: Value, call: Call): string {
  if (!isObject(value, 'dict')) return template(value, call);
  const options = call.inner(value);
  const file = options.need('filename', template);
  options.leaveOut('note', ['follow'], 'A log always has only what the command added.');
  options.finish();
  return file;
}

export function shellOptions(call: Call): Fields {
  const options = {
    workdir: call.get(['workdir', 'path'], template),
    env: call.get('env', environment),
    timeout: call.peek('timeout') === null ? 0 : call.get('timeout', duration),
    maxTime: call.get('maxTime', duration),
    description: call.get('description', templates)?.join(' '),
    descriptionDone: call.get('descriptionDone', templates)?.join(' '),
    decodeRC: call.get('decodeRC', exitCodes),
    logfiles: call.get('logfiles', mappingOf(logfile)),
    wantStdout: call.get('want_stdout', flag),
    wantStderr: call.get('want_stderr', flag),
    usePty: call.get('usePTY', (value) => (value === 'slave-config' ? undefined : flag(value))),
    logEnviron: call.get('logEnviron', flag),
  };
  call.leaveOut('note', ['lazylogfiles'], 'A file that never appears gets no log.');
  return options;
}

/** `own` gives the options beyond those of every command. */
function commandStep(
  type: string | undefined,
  needs: 'command' | 'nothing',
  own?: (call: Call) => Fields,
): Rule {
  return {
    positions: ['workdir'],
    translate(call) {
      // A command that cannot be carried over must not give way to the type's default.
      const isGiven = (call.peek('command') ?? null) !== null;
      const written = isGiven || needs === 'command' ? call.need('command', command) : undefined;
      call.entry.set({ type, command: written, ...own?.(call), ...shellOptions(call) });
    },
  };
}

/** The rule for a step that Buildbot's worker carries out by itself, with no command. */
function viaProgram(positions: string[], words: (call: Call) => string[]): Rule {
  return {
    positions,
    translate(call) {
      const name = call.object.kind;
      call.entry.set({
        name,
        command: words(call),
        haltOnFailure: true,
        ...shellOptions(call),
        // Its paths start at the builder's folder, whatever workdir it or its factory has.
        workdir: '.',
      });
      call.say('note', `${name} is now a command, which a worker on Windows may lack.`);
    },
  };
}

const fromCommand = commandStep('setProperty', 'command', (call) => {
  if (isObject(call.peek('extract_fn')))
    throw new Untranslatable(
      'its extract_fn is a Python function. Write that in a plugin, and name it in "extractFn"',
    );
  return { property: call.need('property', template), strip: call.get('strip', flag) };
});

function cmakeCommand(call: Call): string[] {
  const definition = (value: Value): string =>
    typeof value === 'boolean' ? (value ? 'ON' : 'OFF') : template(value, call);
  const generator = call.get('generator', template);
  return [
    call.get('cmake', template) ?? 'cmake',
    ...(generator === undefined ? [] : ['-G', generator]),
    ...Object.entries(call.get('definitions', mappingOf(definition)) ?? {}).map(
      ([key, value]) => `-D${key}=${value}`,
    ),
    ...(call.get('options', templates) ?? []),
    ...(call.get('path', templates) ?? []),
  ];
}

export function trialOptions(call: Call): Fields {
  return {
    tests: call.get('tests', templates),
    useTestCaseNames: call.get(['useTestCaseNames', 'testChanges'], flag),
    testpath: call.get('testpath', template),
    trial: call.get('trial', text),
    trialpython: call.get(['trialpython', 'python'], texts),
    randomly: call.get('randomly', flag),
    recurse: call.get('recurse', flag),
  };
}

const compile = commandStep('compile', 'nothing', (call) => ({
  warningPattern: call.get('warningPattern', pattern),
}));

export const commandSteps: Rules = {
  ShellCommand: commandStep(undefined, 'command'),
  Configure: commandStep('configure', 'nothing'),
  Compile: compile,
  WarningCountingShellCommand: {
    translate(call) {
      compile.translate(call);
      call.entry.set({ haltOnFailure: false });
    },
  },
  Test: commandStep('test', 'nothing'),
  PerlModuleTest: commandStep('perlModuleTest', 'nothing'),
  BuildEPYDoc: commandStep('epydoc', 'nothing'),
  PyFlakes: commandStep('pyflakes', 'nothing'),
  PyLint: commandStep('pylint', 'command'),
  Trial: {
    translate: (call) => call.entry.set({ type: 'trial', ...trialOptions(call), ...shellOptions(call) }),
  },
  MasterShellCommand: {
    positions: ['command'],
    translate(call) {
      commandStep('masterShell', 'command').translate(call);
      if (!/^[/~]/.test(String(call.entry.fields.workdir)))
        call.say('note', "It runs in the farm's home, in place of Buildbot's base directory.");
    },
  },
  SetPropertyFromCommand: { ...fromCommand, positions: ['property'] },
  SetProperty: {
    positions: ['property', 'value'],
    translate(call) {
      if (call.peek('command') !== undefined) {
        fromCommand.translate(call);
        return;
      }
      const property = call.need('property', template);
      const value = call.need('value', (given) => propertyValue(given, call, property));
      call.entry.set({
        type: 'setProperty',
        property,
        command: ['printf', '%s', value],
      });
    },
  },
  CMake: {
    positions: ['path', 'generator', 'definitions', 'options', 'cmake'],
    translate: (call) =>
      call.entry.set({
        name: 'cmake',
        type: 'configure',
        command: cmakeCommand(call),
        ...shellOptions(call),
      }),
  },
  MakeDirectory: viaProgram(['dir'], (call) => ['mkdir', '-p', '--', call.need('dir', template)]),
  RemoveDirectory: viaProgram(['dir'], (call) => ['rm', '-rf', '--', call.need('dir', template)]),
  CopyDirectory: viaProgram(['src', 'dest'], (call) => [
    'cp',
    '-RPp',
    '--',
    call.need('src', template),
    call.need('dest', template),
  ]),
};
