import { Call, type Rule, ruleFor, type Rules, Untranslatable } from './call.ts';
import { checkouts } from './checkouts.ts';
import { commandSteps, shellOptions } from './commands.ts';
import { type Draft, Entry, type Fields, given } from './draft.ts';
import { lockUses } from './locks.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';
import { command, propertyName, propertyValue, template } from './templates.ts';
import { transferSteps } from './transfers.ts';
import { flag, listOf, mappingOf, namesIn, text, texts, object, unexpected } from './values.ts';

const FLAGS = [
  'haltOnFailure',
  'flunkOnFailure',
  'flunkOnWarnings',
  'warnOnFailure',
  'warnOnWarnings',
  'alwaysRun',
  'useProgress',
];

const trigger: Rule = {
  positions: ['schedulerNames'],
  translate(call) {
    const schedulers = call.need('schedulerNames', namesIn('schedulers'));
    if (schedulers.length === 0)
      throw new Untranslatable("c['schedulers'] has none of the schedulers that it names");

    // Unlike copyProperties, this goes on when one is unset, as Buildbot does.
    const copied = (call.get('copy_properties', texts) ?? [])
      .map(propertyName)
      .map((name) => [name, `%(${name}:-)s`] as const);
    call.entry.set({
      type: 'trigger',
      schedulers,
      waitForFinish: call.get('waitForFinish', flag),
      updateSourceStamp: call.get('updateSourceStamp', flag),
      setProperties: given({
        ...call.get('set_properties', mappingOf(propertyValue)),
        ...Object.fromEntries(copied),
      }),
    });
  },
};

const rules: Rules = { ...checkouts, ...commandSteps, ...transferSteps, Trigger: trigger };

/** Translates a Buildbot step into one or more steps. `workdir` is the factory's. */
export function stepsFor(draft: Draft, source: PythonObject, workdir: string | undefined): Entry[] {
  try {
    const entries =
      source.kind === 'ShellSequence'
        ? sequence(new Call(draft, source, ['commands']))
        : [single(draft, source)];
    for (const { fields } of entries) {
      if (workdir !== undefined && fields.type !== 'trigger' && fields.type !== 'masterShell')
        fields.workdir ??= workdir;
    }
    return entries;
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    return [failingStep(source, error.message, sharedOptions(new Call(draft, source)))];
  }
}

/** A failing step in place of one that cannot be translated, so that no build passes without it. */
export function failingStep(
  source: Pick<PythonObject, 'label' | 'at'>,
  reason: string,
  options: Fields = {},
): Entry {
  const entry = new Entry(source);
  const name = source.label.replace(/\W/g, '') || 'step';
  entry.say('todo', `${source.label} is not carried over: ${reason}. A step that fails stands in its place.`);
  entry.set({ name, command: `echo ${name} was not imported from Buildbot && exit 1`, haltOnFailure: true });
  entry.set(options);
  return entry;
}

function single(draft: Draft, source: PythonObject): Entry {
  const { positions, translate } = ruleFor(rules, source);
  const call = new Call(draft, source, positions);
  // The name is set now so that it is the first key, and again below because `translate` may suggest another.
  const name = call.get('name', text);
  call.entry.set({ name });
  translate(call);
  call.entry.set({ name, ...sharedOptions(call) });
  call.leaveOut(
    'note',
    ['description', 'descriptionDone', 'descriptionSuffix', 'hideStepIf', 'progressMetrics'],
    'It only changes what Buildbot displays.',
  );
  call.finish();
  return call.entry;
}

function sharedOptions(call: Call): Fields {
  return {
    ...Object.fromEntries(FLAGS.map((key) => [key, call.get(key, flag)])),
    locks: call.get('locks', lockUses),
    doStepIf: call.get('doStepIf', condition),
  };
}

function condition(value: Value, call: Call): unknown {
  try {
    if (!isObject(value)) return flag(value);
    if (value.kind !== 'operator') return template(value, call);
    const [left = null, operator, right = null] = value.args;
    const isSimple =
      isObject(left, 'Property') && left.args.length === 1 && left.named.size === 0 && operator === '==';
    if (!isSimple || !/^[\w./-]+$/.test(text(right))) throw unexpected(value, 'a condition');
    return { [propertyName(text(left.args[0] ?? null))]: text(right) };
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    // Running the step without its condition could deploy every branch.
    call.say(
      'todo',
      `doStepIf of ${call.object.label} is not carried over: ${error.message}. The step is skipped until you write its condition.`,
    );
    return false;
  }
}

function sequence(call: Call): Entry[] {
  const name = call.get('name', text);
  const shared = { ...shellOptions(call), ...sharedOptions(call) };
  const steps = call.need('commands', listOf(object)).map((source) => {
    const part = call.inner(source, ['command', 'logname'], new Entry(source));
    // A ShellArg's flags decide the result of the sequence, and are all off by default.
    const [halts, flunks] = ['haltOnFailure', 'flunkOnFailure'].map((key) => part.get(key, flag) ?? false);
    part.entry.set({
      name: part.get(['logname', 'logfile'], text) ?? name,
      command: part.need('command', command),
      ...shared,
      haltOnFailure: halts || (flunks && shared.haltOnFailure) || undefined,
      flunkOnFailure: halts || flunks ? shared.flunkOnFailure : false,
      warnOnFailure: part.get('warnOnFailure', flag),
    });
    part.finish();
    return part.entry;
  });
  call.say(
    'note',
    'Each command of the ShellSequence is now a step. One that halts ends the build, not just the sequence.',
  );
  call.finish();
  steps[0]?.notes.unshift(...call.entry.notes);
  return steps;
}
