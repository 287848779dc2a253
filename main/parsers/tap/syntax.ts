import { parse } from 'yaml';
import { z } from 'zod';
import type { TestStatus } from '../../model/findings.ts';

const INDENT = 4;
const MAX_DEPTH = 32;
const MAX_YAML_LENGTH = 4 * 1024;

// One space and no more, since Go prints "ok", two spaces and a package.
const POINT = /^(not )?ok(?: +(\d+))?(?:$| (?:-(?: |$))?(?=\S)(.*)| -?$)/;
// Only the first "#" can begin a directive. One that starts a word, as in "issue #12", is ignored, since few producers
// escape it.
const DIRECTIVE = /(?:^|\s)#(?:\s*(skip|todo|time=)(.*)$|\s)/i;
const MESSAGE_ENTRY = /^(?:message|error):.*(?:\n(?: .*)?$)*/m;
const PLAN = /^1\.\.(\d+)\s*(?:#\s*(?:skip\S*\s*)?(.*))?$/i;

export interface Point {
  readonly kind: 'point';
  readonly number: number | undefined;
  readonly name: string;
  readonly status: TestStatus;
  readonly message?: string;
  readonly durationMs?: number;
}

export type TapLine =
  // A point that ends with "{" may open its subtests, and is then read without the brace.
  | (Point & { readonly asOpener?: Point })
  | { readonly kind: 'plan'; readonly count: number; readonly reason: string | undefined }
  | { readonly kind: 'subtest'; readonly name: string }
  | { readonly kind: 'bail out'; readonly reason: string }
  | { readonly kind: 'version' | 'other' };

/** Quickly rules out most lines for which `classify` would give `other`. */
export function mayBeTap(line: string): boolean {
  return /^ *(?:not ok|ok|1\.\.|# Subtest: |bail out!|TAP version )/i.test(line);
}

/** What a line is by itself, and how deep in subtests. */
export function classify(line: string): TapLine & { readonly depth: number } {
  const indent = Math.max(line.search(/[^ ]/), 0);
  const depth = indent / INDENT;
  if (!Number.isInteger(depth) || depth > MAX_DEPTH) return { kind: 'other', depth: 0 };
  return { ...classifyText(line.slice(indent).trimEnd()), depth };
}

function classifyText(text: string): TapLine {
  const point = POINT.exec(text);
  if (point) {
    const [, not, number, description = ''] = point;
    const read = (words: string): Point => ({
      kind: 'point',
      number: number ? Number(number) : undefined,
      ...describe(words, !not),
    });
    const asOpener = description.endsWith(' {') ? read(description.slice(0, -2)) : undefined;
    return { ...read(description), asOpener };
  }
  const [, count, reason] = PLAN.exec(text) ?? [];
  if (count) return { kind: 'plan', count: Number(count), reason };
  if (text.startsWith('# Subtest: ')) return { kind: 'subtest', name: text.slice('# Subtest: '.length) };
  if (/^bail out!/i.test(text)) return { kind: 'bail out', reason: text.slice('Bail out!'.length).trim() };
  return { kind: /^TAP version \d+$/.test(text) ? 'version' : 'other' };
}

/** A test that is still to do, and fails, counts as skipped. */
export function describe(description: string, isOk: boolean): Omit<Point, 'kind' | 'number'> {
  const directive = DIRECTIVE.exec(description);
  const name = description
    .slice(0, directive?.[1] ? directive.index : undefined)
    .trim()
    .replace(/\\([\\#])/g, '$1');
  const [, word = '', rest = ''] = directive ?? [];
  const message = rest.replace(/^\S*\s*/, '') || undefined;
  const status = isOk ? 'passed' : 'failed';
  switch (word.toLowerCase()) {
    case 'skip':
      return { name, status: 'skipped', message };
    case 'todo':
      return isOk ? { name, status } : { name, status: 'skipped', message: `To do: ${message ?? name}` };
    case 'time=':
      return { name, status, durationMs: parseFloat(rest) * (rest.endsWith('ms') ? 1 : 1000) || undefined };
    default:
      return { name, status };
  }
}

const optionalText = z.string().optional().catch(undefined);
// Vitest's error is a mapping.
const errorText = z.union([
  z.object({ message: optionalText }).transform(({ message }) => message),
  optionalText,
]);
const diagnosis = z.object({ message: optionalText, error: errorText.optional() });

/** Reads the message from a point's YAML block. Only that entry is parsed, since the rest may be huge. */
export function messageInYaml(yaml: string): string | undefined {
  const entry = MESSAGE_ENTRY.exec(yaml)?.[0];
  if (!entry) return undefined;
  try {
    const { message, error } = diagnosis.parse(parse(entry.slice(0, MAX_YAML_LENGTH), { logLevel: 'error' }));
    return message ?? error;
  } catch {
    // Many producers write something that only resembles YAML. It is still shown as output.
    return undefined;
  }
}

export function durationInYaml(yaml: string): number | undefined {
  return Number(/^duration_ms: ([\d.]+)$/m.exec(yaml)?.[1]) || undefined;
}
