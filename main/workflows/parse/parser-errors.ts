import { isMapping, isScalar, isSequence } from '@actions/workflow-parser';
import { splitAllowedContext } from '@actions/workflow-parser/templates/allowed-context';
import type { DefinitionInfo } from '@actions/workflow-parser/templates/schema/definition-info';
import type { TemplateToken } from '@actions/workflow-parser/templates/tokens/index';
import { describeValue } from '../../errors/explain-issue.ts';
import { noSuch, suggest } from '../../errors/nearest-name.ts';
import { explainExpressionError } from '../expression-errors.ts';
import { rewordFixedMessage } from './fixed-messages.ts';
import type { ParserContext, ParserError } from './read-tokens.ts';
import { choicesAt, formsAt, kindsAt, placesIn } from './schema-place.ts';

export interface ExplainedError {
  readonly message: string;
  readonly start: { line: number; column: number } | undefined;
  /** The key that its mapping does not have, if that is the error. */
  readonly unknownKey?: string;
}

type Places = ReadonlyMap<TemplateToken, DefinitionInfo>;

/** Each error reads its value again, so a long script with many errors is read only this far. */
const LONGEST_READ = 5000;

/** The errors of GitHub's parser in plain words. `root` is what it read of the file. */
export function explainErrors({ found, parents }: ParserContext, root?: TemplateToken): ExplainedError[] {
  if (found.length === 0) return [];
  const places = placesIn(root);
  return found.map((error) => {
    const { token, message, start } = error;
    // The parser leaves out of its result a key that it does not know.
    const parent = token && !places.has(token) ? parents.get(token) : undefined;
    if (!token || !parent || !isMapping(parent) || !message.startsWith('Unexpected value'))
      return { start, message: explainValue(error, places, root) };
    const unknownKey = textOf(token);
    const written = [...parent].map(({ key }) => key.toString());
    return { start, unknownKey, message: explainKey(unknownKey, written, formsAt(places.get(parent))) };
  });
}

function explainKey(key: string, written: readonly string[], forms: readonly string[][]): string {
  if (key === '') return 'a name is missing before the colon. Add it.';
  const withKey = forms.filter((form) => form.includes(key));
  const rival = written.find((other) => !withKey.some((form) => form.includes(other)));
  if (withKey.length > 0 && rival)
    return `"${key}" cannot be used together with "${rival}". Remove one of them.`;
  const fitting = forms.filter((form) => written.every((other) => form.includes(other)));
  const keys = new Set((fitting.length > 0 ? fitting : forms).flat());
  return `there is no key ${describeValue(key)} here. ${keys.size > 0 ? suggest(key, keys) : 'Remove it.'}`;
}

function explainValue({ token, message }: ParserError, places: Places, root?: TemplateToken): string {
  const place = token && places.get(token);
  if (token && place && /^(Unexpected (value|type) |A (sequence|mapping) was not)/.test(message))
    return wrongValue(token, place);
  const [, job] = /^Job '.*' depends on unknown job '(.*)'/s.exec(message) ?? [];
  if (job !== undefined) return noSuch('job', job, jobsOf(root));

  const { namedContexts: contexts, functions } = splitAllowedContext(place?.allowedContext ?? []);
  const names = { contexts, functions: functions.map(({ name }) => name) };
  if (message.startsWith('Unrecognized ') && place && contexts.length === 0)
    return 'an expression cannot be used here. Write the value itself.';
  return (
    rewordFixedMessage(message) ?? explainExpressionError(message, expressionsIn(token), names) ?? message
  );
}

function wrongValue(token: TemplateToken, place: DefinitionInfo): string {
  const expected = `expected ${kindsAt(place)}, but found`;
  if (isSequence(token)) return `${expected} a list. If it is text that begins with "[", put it in quotes.`;
  if (isMapping(token))
    return `${expected} a mapping. Check the indentation, or put text with ": " in quotes.`;
  const text = textOf(token);
  if (text === '') return `${expected} nothing. Give it a value, or remove it.`;
  const choices = choicesAt(place);
  return choices.length > 0
    ? `${describeValue(text)} is not allowed here. ${suggest(text, choices)}`
    : `${expected} ${describeValue(text)}.`;
}

/** A condition is an expression even without `${{ }}`. */
function expressionsIn(token: TemplateToken | undefined): string[] {
  const [whole = '', ...marked] = textOf(token).slice(0, LONGEST_READ).split('${{');
  return marked.length > 0 ? marked.map((rest) => rest.split('}}', 1).join()) : [whole];
}

function textOf(token: TemplateToken | undefined): string {
  return token && isScalar(token) ? token.toString() : '';
}

function jobsOf(root: TemplateToken | undefined): string[] {
  const jobs = root && isMapping(root) ? root.find('jobs') : undefined;
  return jobs && isMapping(jobs) ? [...jobs].map(({ key }) => key.toString()) : [];
}
