import type { ShellPart } from '../../agent/protocol/commands.ts';
import { suggest } from '../errors/nearest-name.ts';
import { UserError } from '../errors/user-error.ts';
import type { Properties } from './farm.ts';

interface Placeholder {
  name: string;
  /** `-` gives `text` when the property is unset or empty, `+` when it is not, and `?` when it is on. */
  operator: string | null;
  text: string;
}

interface SecretPlaceholder {
  secret: string;
}

const SECRET = /^secret:(?![-+?])([^:()]+)$/;
const PLACEHOLDER = /^([^\s:()]+)(?::([-+?])(.*))?$/s;

function parseTemplate(template: string): (string | Placeholder | SecretPlaceholder)[] {
  const parts: ReturnType<typeof parseTemplate> = [];
  let at = 0;
  for (let open = template.indexOf('%('); open >= 0; open = template.indexOf('%(', at)) {
    if (open > at && template[open - 1] === '%') {
      parts.push(`${template.slice(at, open)}(`);
      at = open + 2;
      continue;
    }
    const close = template.indexOf(')s', open);
    const placeholder = close < 0 ? undefined : parsePlaceholder(template.slice(open + 2, close));
    if (!placeholder) {
      const start = JSON.stringify(template.slice(open, open + 30));
      throw new UserError(
        'invalid',
        `${start} is no placeholder. Write %(name)s for a property, or %%( for "%(".`,
      );
    }
    parts.push(template.slice(at, open), placeholder);
    at = close + 2;
  }
  return [...parts, template.slice(at)].filter((part) => part !== '');
}

function parsePlaceholder(inside: string): Placeholder | SecretPlaceholder | undefined {
  const [, secret] = SECRET.exec(inside) ?? [];
  if (secret) return { secret };
  const [, name, operator = null, text = ''] = PLACEHOLDER.exec(inside) ?? [];
  return name ? { name, operator, text } : undefined;
}

/** The secrets that a template names. */
export function secretsIn(template: string): string[] {
  return parseTemplate(template).flatMap((part) =>
    typeof part !== 'string' && 'secret' in part ? part.secret : [],
  );
}

/** The secrets that the templates name, however deep they lie in lists and mappings. */
export function secretsAmong(value: unknown): string[] {
  if (typeof value === 'object' && value !== null) return Object.values(value).flatMap(secretsAmong);
  return typeof value === 'string' && value.includes('%(secret:') ? secretsIn(value) : [];
}

function noSecrets(name: string): never {
  throw new UserError(
    'invalid',
    `The secret "${name}" cannot be used here, where it would be stored and shown.`,
  );
}

/** Text as a truth value. */
export function isOn(text: string): boolean {
  return !/^(|0|false|no|off)$/i.test(text.trim());
}

export function hasPlaceholders(template: string): boolean {
  return template.includes('%(');
}

/** Keeps what the author of the file wrote apart from the values of properties. */
export function fillParts(
  template: string,
  properties: Properties,
  secret: (name: string) => string = noSecrets,
): ShellPart[] {
  return parseTemplate(template).map((part) => {
    if (typeof part === 'string') return part;
    if ('secret' in part) return { value: secret(part.secret) };
    const value = Object.hasOwn(properties, part.name) ? String(properties[part.name]) : undefined;
    if (part.operator === '+') return value ? part.text : '';
    if (part.operator === '?') return isOn(value ?? '') ? part.text : '';
    if (part.operator === '-') return value ? { value } : part.text;
    if (value !== undefined) return { value };
    throw new UserError(
      'invalid',
      `The property "${part.name}" is not set. ${suggest(part.name, Object.keys(properties))} ` +
        `Set it, or give a fallback with %(${part.name}:-fallback)s.`,
    );
  });
}

export function joinParts(parts: readonly ShellPart[]): string {
  return parts.map((part) => (typeof part === 'string' ? part : part.value)).join('');
}

export function fill(template: string, properties: Properties): string {
  return joinParts(fillParts(template, properties));
}

/** Fills in the secrets of an option that belongs to no build. */
export async function reveal(template: string, read: (name: string) => Promise<string>): Promise<string> {
  const values = new Map<string, string>();
  for (const name of new Set(secretsIn(template))) values.set(name, await read(name));
  return joinParts(fillParts(template, {}, (name) => values.get(name) ?? ''));
}
