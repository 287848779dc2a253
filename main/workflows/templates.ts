import { isObject, type Json, listOf, type Template } from '../model/workflow.ts';

// What can be told about a template without evaluating it.

const STRING_LITERAL = /'(?:[^']|'')*'/g;

export function wrap(expression: string): string {
  return `\${{ ${expression} }}`;
}

/** The expression inside `${{ }}`. It is undefined if the template is plain text. */
export function expressionOf(template: Template | undefined): string | undefined {
  return typeof template === 'string' && template.startsWith('${{')
    ? template.slice(3, -2).trim()
    : undefined;
}

/** An `if` that calls no status function holds only while all has gone well. */
export function toCondition(written: Template | undefined): string {
  const expression = expressionOf(written) ?? asText(written).trim();
  if (expression === '') return 'success()';
  return callsStatus(expression) ? expression : `success() && (${expression})`;
}

/** Whether a condition may hold after a failure. */
export function outlastsFailure(condition: string): boolean {
  return (
    condition !== 'success()' && (!condition.startsWith('success() && (') || callsStatus(condition.slice(9)))
  );
}

function callsStatus(expression: string): boolean {
  return /\b(success|failure|cancelled|always)\s*\(/i.test(expression.replace(STRING_LITERAL, ''));
}

function expressionsIn(template: Template | undefined): string[] {
  if (isObject(template)) return Object.entries(template).flat().flatMap(expressionsIn);
  if (Array.isArray(template)) return listOf(template).flatMap(expressionsIn);
  const expression = expressionOf(template);
  return expression === undefined ? [] : [expression];
}

/** Whether a template depends on more than its job's matrix. */
export function dependsOnRun(template: Template | undefined): boolean {
  return expressionsIn(template).some((expression) =>
    /(?<![\w.-])(github|needs|inputs|vars|env|secrets|steps|job|runner|hashFiles)\b/i.test(
      expression.replace(STRING_LITERAL, ''),
    ),
  );
}

/**
 * The names of the secrets that a template uses, in upper case. Using all of them, as in `toJSON(secrets)`, gives `*`.
 */
export function secretsIn(template: Template | undefined): string[] {
  const uses = /'(?:[^']|'')*'|(?<![\w.-])(secrets)\b(?:\s*\.\s*([\w-]+)|\s*\[\s*'([\w-]+)'\s*\])?/gi;
  return expressionsIn(template).flatMap((expression) =>
    [...expression.matchAll(uses)].flatMap(([, context, dotted, indexed]) =>
      context ? (dotted ?? indexed ?? '*').toUpperCase() : [],
    ),
  );
}

/** A value as GitHub puts it into text. */
export function asText(value: Json | undefined): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'object') return Array.isArray(value) ? 'Array' : 'Object';
  return String(value);
}

export function isTrue(value: Json | undefined): boolean {
  return value === true || value === 'true';
}
