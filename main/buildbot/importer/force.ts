import { attempt, Call, ruleFor, type Rule, type Rules } from './call.ts';
import { type Draft, type Fields, given } from './draft.ts';
import type { PythonObject } from './recording.ts';
import { flag, listOf, namesIn, rejectPassword, text, texts, object } from './values.ts';

/** `unset` is the default that Buildbot has for the type. */
function parameter(type: string | undefined, unset: unknown, own?: (call: Call) => Fields): Rule<Fields> {
  return {
    positions: ['name', 'label'],
    translate(call) {
      const written = call.get('default', (value) => (typeof value === 'boolean' ? value : text(value)));
      const isRequired = call.get('required', flag) && written === undefined;
      const fields = { type, description: call.get('label', text), ...own?.(call) };
      return { ...fields, default: isRequired ? undefined : (written ?? unset) };
    },
  };
}

const rules: Rules<Fields> = {
  StringParameter: parameter(undefined, ''),
  TextParameter: parameter(undefined, ''),
  IntParameter: parameter('integer', 0),
  BooleanParameter: parameter('boolean', false),
  ChoiceStringParameter: parameter(undefined, undefined, (call) => ({
    choices: call.need('choices', texts),
  })),
};

/**
 * Headrace can force any builder, so all that is kept of a ForceScheduler is its parameters, which go to its builders.
 */
export function addForceScheduler(draft: Draft, source: PythonObject): void {
  const call = new Call(draft, source, ['name', 'builderNames'], draft.head('schedulers'));
  call.say(
    'note',
    `The ForceScheduler "${call.need('name', text)}" is not needed: any builder can be forced.`,
  );
  const parameters = (call.get('properties', listOf(object)) ?? []).flatMap(
    (each) =>
      attempt(draft, 'schedulers', each, () => {
        const { positions, translate } = ruleFor(rules, each);
        const question = call.inner(each, positions);
        const name = question.need('name', text);
        rejectPassword(name, question.peek('default') ?? null, question);
        const fields = given(translate(question));
        question.leaveOut('note', ['size', 'cols', 'rows'], 'The form lays itself out.');
        question.finish();
        return [[name, fields] as const];
      }) ?? [],
  );
  if (parameters.length > 0) call.say('note', "Its parameters' defaults now hold for scheduled builds too.");
  for (const name of call.need('builderNames', namesIn('builders'))) {
    const builder = draft.entries('builders').get(name);
    const earlier = builder?.fields.parameters as Fields | undefined;
    if (parameters.length > 0)
      builder?.set({ parameters: { ...earlier, ...Object.fromEntries(parameters) } });
  }
  call.leaveOut(
    'note',
    ['buttonName', 'label', 'reason', 'reasonString', 'username', 'codebases'],
    'The form always asks for a branch, a revision and a reason.',
  );
  call.finish();
}
