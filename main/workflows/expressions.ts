import { data, Evaluator, Lexer, Parser, wellKnownFunctions } from '@actions/expressions';
import { messageOf, UserError } from '../errors/user-error.ts';
import { isObject, type Json, type JsonObject, listOf, objectOf, type Template } from '../model/workflow.ts';
import { CONTEXTS, explainExpressionError } from './expression-errors.ts';
import { asText, expressionOf } from './templates.ts';

export type JobStatus = 'success' | 'failure' | 'cancelled' | 'skipped';

/** What expressions can see. */
export interface Scope {
  readonly contexts: JsonObject;
  /** The status that `success()`, `failure()` and `cancelled()` test. */
  readonly status?: JobStatus;
  readonly hashFiles?: (patterns: string[]) => string;
}

/** An expression could not be evaluated. */
class ExpressionFailure extends UserError {
  constructor(expression: string, cause: unknown) {
    const message = messageOf(cause);
    const why =
      explainExpressionError(message, [expression], { contexts: CONTEXTS, functions: [] }) ?? message;
    super('failed', `The expression "${expression.slice(0, 200)}" failed: ${why.slice(0, 300)}`);
  }
}

/** Without a limit on a function's result, nested calls could double a text at each level. */
const MAX_TEXT_LENGTH = 2 * 1024 * 1024;

type Functions = NonNullable<ConstructorParameters<typeof Evaluator>[2]>;

const LIMITED_FUNCTIONS = Object.entries(wellKnownFunctions).map(([name, definition]) => {
  const call = (...args: data.ExpressionData[]): data.ExpressionData => {
    const result = definition.call(...args);
    if (result instanceof data.StringData && result.value.length > MAX_TEXT_LENGTH)
      throw new Error('its value is longer than the limit of 2 MiB');
    return result;
  };
  return [name, { ...definition, call }] as const;
});

export function evaluate(template: Template | undefined, scope: Scope): Json {
  if (Array.isArray(template)) {
    // An expression that gives a list is spliced into the list that holds it.
    return listOf(template).flatMap((item) =>
      expressionOf(item) === undefined ? [evaluate(item, scope)] : evaluate(item, scope),
    );
  }
  if (isObject(template)) {
    const entries = Object.entries(template).flatMap(([key, value]): [string, Json | undefined][] =>
      expressionOf(key) === 'insert'
        ? Object.entries(objectOf(evaluate(value, scope)))
        : [[asText(evaluate(key, scope)), evaluate(value, scope)]],
    );
    return Object.fromEntries(entries);
  }
  const expression = expressionOf(template);
  return expression === undefined ? (template ?? null) : valueOf(expression, scope);
}

/** Evaluates a mapping whose values are used as text, such as `env`, `with` or `outputs`. */
export function evaluateTexts(mapping: Template | undefined, scope: Scope): Record<string, string> {
  const entries = Object.entries(objectOf(evaluate(mapping, scope)));
  return Object.fromEntries(entries.map(([name, value]) => [name, asText(value)]));
}

export function holds(condition: string, scope: Scope): boolean {
  return Boolean(valueOf(condition, scope));
}

function valueOf(expression: string, scope: Scope): Json {
  const own = functionsOf(scope);
  try {
    const tree = new Parser(tokensOf(expression), CONTEXTS, [...own.values()]).parse();
    const functions = new Map([...LIMITED_FUNCTIONS, ...own]);
    const value = new Evaluator(tree, new Contexts(scope.contexts), functions).evaluate();
    return JSON.parse(JSON.stringify(value, data.replacer)) as Json;
  } catch (error) {
    throw new ExpressionFailure(expression, error);
  }
}

/** GitHub's lexer unescapes only the first quote of a string. */
function tokensOf(expression: string): ReturnType<Lexer['lex']>['tokens'] {
  const { tokens } = new Lexer(expression).lex();
  return tokens.map((token) =>
    token.lexeme.startsWith("'")
      ? { ...token, value: token.lexeme.slice(1, -1).replaceAll("''", "'") }
      : token,
  );
}

function functionsOf({ status = 'success', hashFiles }: Scope): Functions {
  const answers = {
    always: true,
    success: status === 'success',
    failure: status === 'failure',
    cancelled: status === 'cancelled',
  };
  const functions: Functions = new Map();
  for (const [name, answer] of Object.entries(answers))
    functions.set(name, { name, minArgs: 0, maxArgs: 0, call: () => new data.BooleanData(answer) });
  if (hashFiles) {
    const call = (...args: data.ExpressionData[]): data.StringData =>
      new data.StringData(hashFiles(args.map((arg) => arg.coerceString())));
    functions.set('hashfiles', { name: 'hashFiles', minArgs: 1, maxArgs: 255, call });
  }
  return functions;
}

/** Converts only the contexts that an expression names. */
class Contexts extends data.Dictionary {
  constructor(private readonly contexts: JsonObject) {
    super();
  }

  override get(name: string): data.ExpressionData {
    const json = JSON.stringify(this.contexts[name.toLowerCase()] ?? null);
    return JSON.parse(json, data.reviver) as data.ExpressionData;
  }
}
