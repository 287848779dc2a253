const NO_VALUE = 'this cannot be read as a value. Check its indentation, or put it in quotes.';

/** The messages of GitHub's parser that need nothing but their own text to be reworded. `$1` is the first group. */
const WORDINGS: [RegExp, string][] = [
  [/^Required property is missing: (.*)/, '"$1" is missing. Add it.'],
  [/^Missing required key 'cron'/, '"cron" is missing. Add it.'],
  [/^'(.*)' is already defined/, 'the key "$1" is repeated. Remove or rename one of them.'],
  [
    /^There's not enough info.*\brun, .*\buses\b|^Expected one of uses/,
    'this step has nothing to do. Add "run" or "uses".',
  ],
  [/^There's not enough info.*\bruns-on\b/, 'this job needs "runs-on" and "steps", or "uses". Add them.'],
  [/^There's not enough info.*properties: (.*)/, 'this is incomplete. Add one of $1.'],
  [/^A template expression is not allowed/, 'an expression cannot be used here. Write the value itself.'],
  [
    /^The expression is not closed/,
    'a "${{" is not closed. Add the "}}", or close the single quote before it.',
  ],
  [
    /^An expression was expected/,
    'there is nothing between "${{" and "}}". Add an expression, or remove them.',
  ],
  [
    /^The directive |^Exactly \d+ parameter/,
    '"${{ insert }}" must stand alone, as a key. Remove what is around it.',
  ],
  [/^Expected a scalar value/, 'expected "name: value" lines, but found nothing. Add them.'],
  [/^Unexpected (value|type) |^Error while reading|^Expected (mapping end|\w+ of reader)/, NO_VALUE],
  [/^A (sequence|mapping) was not expected/, NO_VALUE],
  [
    /^(?:Invalid key|Invalid property name:|Unexpected container item key:|credentials key) '?([^']*)/,
    'there is no key "$1" here. Remove it.',
  ],
  [/^Invalid schedule key/, 'a schedule has no such key. Remove it.'],
  [/^Invalid format for '?(\w+)/, '"$1" has the wrong form. Write it out, with no expression.'],
  [
    /^Invalid cron/,
    'expected five fields (minute, hour, day, month and weekday), each within its range, such as "30 4 * * 1".',
  ],
  [/^Missing 'options'/, 'an input of the type "choice" needs "options". Add the list.'],
  [
    /^Input type is not 'choice'/,
    'only an input of the type "choice" has "options". Set that type, or remove them.',
  ],
  [/^Container image cannot be empty/, 'the container has no image. Add one, such as "image: node:24".'],
  [/^Invalid runs-on group/, 'expected a group, such as "linux" or "organization/linux".'],
  [
    /^The workflow must contain at least one job/,
    'no job can start. Give the workflow a job without "needs".',
  ],
  [
    /^Job '(.*)' depends on job '(.*)' which creates a cycle/,
    '"$1" needs "$2", which leads to jobs that wait for each other. Remove one of their "needs".',
  ],
  [
    /^The identifier '(.*)' is invalid.*reserved/,
    'the id "$1" begins with "__", which is reserved. Rename it.',
  ],
  [
    /^The identifier '(.*)' is invalid/,
    '"$1" cannot be an id. Use at most 99 letters, digits, "_" and "-", and begin with a letter or "_".',
  ],
  [/^The identifier '(.*)' may not be used more/, 'the id "$1" is repeated. Rename one of them.'],
  [
    /^(?:Nested )?'(.*)' (?:is|blocks are) not allowed/,
    '"$1" cannot be used inside "parallel". Remove it there.',
  ],
  [/^The value of 'wait-all'/, '"wait-all" takes only true. Write that, or remove the step.'],
  [/^Step '(.*)' cannot reference itself/, 'the step "$1" names itself. Name an earlier step.'],
  [
    /^Step references unknown step ID '(.*)'/,
    'no earlier step has the id "$1". Add it, or correct this name.',
  ],
];

/** Undefined for a message that is not among them. */
export function rewordFixedMessage(message: string): string | undefined {
  for (const [pattern, wording] of WORDINGS) {
    const match = pattern.exec(message.slice(0, 500));
    if (match) return wording.replace(/\$(\d)/g, (_, group: string) => match[Number(group)] ?? '');
  }
  return undefined;
}
