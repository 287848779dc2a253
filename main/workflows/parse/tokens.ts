import {
  isBasicExpression,
  isBoolean,
  isMapping,
  isNumber,
  isSequence,
  isString,
} from '@actions/workflow-parser';
import type { TemplateToken } from '@actions/workflow-parser/templates/tokens/index';
import type { Template } from '../../model/workflow.ts';
import { wrap } from '../templates.ts';

export function toTemplate(token: TemplateToken): Template {
  if (isMapping(token))
    return Object.fromEntries([...token].map(({ key, value }) => [key.toString(), toTemplate(value)]));
  if (isSequence(token)) return [...token].map(toTemplate);
  if (isBasicExpression(token)) return wrap(token.expression);
  if (isNumber(token) || isBoolean(token)) return token.value;
  if (!isString(token)) return null;
  // The parser has turned an expression that is only a string into that string.
  return token.value.startsWith('${{') ? wrap(`'${token.value.replaceAll("'", "''")}'`) : token.value;
}

/** The line of each key and item, down to a depth, by paths such as `jobs.test.steps.0`. */
export function linesOf(token: TemplateToken, depth: number, prefix = ''): [string, number][] {
  if (depth === 0) return [];
  const children = isMapping(token)
    ? [...token].map(({ key, value }) => ({ name: key.toString(), start: key, value }))
    : (isSequence(token) ? [...token] : []).map((value, name) => ({ name, start: value, value }));
  return children.flatMap(({ name, start, value }): [string, number][] => [
    [`${prefix}${name}`, start.range?.start.line ?? 1],
    ...linesOf(value, depth - 1, `${prefix}${name}.`),
  ]);
}
