import { Call, type Rule, ruleFor, type Rules, Untranslatable } from './call.ts';
import { trialOptions } from './commands.ts';
import { type Draft, Entry, type Fields } from './draft.ts';
import type { PythonObject, Value } from './recording.ts';
import { failingStep, stepsFor } from './steps.ts';
import { command, environment, template, templates } from './templates.ts';
import { flag, listOf, text, texts, object } from './values.ts';

/** What a builder takes from its factory. Builders that share a factory share these. */
export interface Recipe {
  readonly factory?: Entry;
  readonly steps: Entry[];
  readonly useProgress?: boolean;
}

/** A factory's argument for a command. Python's None leaves that step out. */
function optionalCommand(call: Call, name: string): unknown {
  if (call.peek(name) === undefined) return undefined;
  return call.peek(name) === null ? false : call.need(name, command);
}

function project(type: string, positions: string[], options: (call: Call) => Fields): Rule<Fields> {
  return { positions: ['source', ...positions], translate: (call) => ({ type, ...options(call) }) };
}

const rules: Rules<Fields | undefined> = {
  BuildFactory: { translate: () => undefined },
  GNUAutoconf: project('autoconf', ['configure', 'configureEnv', 'configureFlags'], (call) => ({
    reconf: call.get('reconf', flag),
    configure: optionalCommand(call, 'configure'),
    configureEnv: call.get('configureEnv', environment),
    configureFlags: call.get(['configureFlags', 'flags'], templates),
    compile: optionalCommand(call, 'compile'),
    test: optionalCommand(call, 'test'),
  })),
  CPAN: project('cpan', ['perl'], (call) => ({ perl: call.get('perl', text) })),
  Distutils: project('distutils', ['python', 'test'], (call) => ({
    python: call.get('python', text),
    test: optionalCommand(call, 'test'),
  })),
  Trial: project('trial', ['buildpython', 'trialpython', 'trial', 'testpath'], (call) => ({
    buildpython: call.get('buildpython', texts),
    ...trialOptions(call),
  })),
};

export function recipeFor(draft: Draft, source: PythonObject): Recipe {
  try {
    const { positions, translate } = ruleFor(rules, source);
    const call = new Call(draft, source, positions);
    const workdir = call.get('workdir', template);
    const stepsIn = (value: Value): Entry[] =>
      listOf(object)(value, call).flatMap((step) => stepsFor(draft, step, workdir));
    const options = translate(call);
    if (options)
      call.entry.set({
        type: options.type,
        checkout: checkoutOf(call, call.need('source', stepsIn)),
        ...options,
      });
    const steps = call.peek('steps') === undefined ? [] : call.need('steps', stepsIn);
    if (call.kind === 'GNUAutoconf' && call.peek('distcheck') === undefined)
      call.say('note', 'Later Buildbots also run "make distcheck" here. Add that step if you want it.');
    const useProgress = call.get('useProgress', flag);
    call.finish();
    if (options) return { factory: call.entry, steps, useProgress };
    if (steps.length === 0) throw new Untranslatable('it has no steps');
    steps[0]?.notes.unshift(...call.entry.notes);
    return { steps, useProgress };
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    return { steps: [failingStep(source, error.message)] };
  }
}

function checkoutOf(factory: Call, [step = new Entry(factory.object)]: Entry[]): Fields {
  const { type, ...options } = step.fields;
  if (type !== 'checkout')
    throw new Untranslatable(`its source, ${step.source.label}, is no checkout that Headrace has`);
  factory.entry.notes.push(...step.notes);
  // A factory's own default is "copy".
  return { mode: 'update', ...options };
}
