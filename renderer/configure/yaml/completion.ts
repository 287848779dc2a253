import { isPair, isSeq, parseDocument, visit } from 'yaml';
import type { Section, Shape, TypedShape } from '../../../main/model/views/shape.ts';
import { asList, asMapping, fieldsOf } from '../form/values.ts';

export interface Suggestion {
  label: string;
  /** What is inserted, if that is more than the label. */
  apply?: string;
  detail?: string;
  info?: string;
}

export interface Vocabulary {
  sections: Section[];
  /** The names that the text itself does not show, such as the builders of a matrix. */
  names: Record<string, string[]>;
}

interface Spot {
  file: unknown;
  /** The path of the value being typed, or of the mapping whose key is being typed. */
  path: (string | number)[];
  isKey: boolean;
}

const MARK = '__cursor__';

/** What may stand in place of the word from `from` to `to`. */
export function suggestionsAt(text: string, from: number, to: number, vocabulary: Vocabulary): Suggestion[] {
  const [head, tail] = [text.slice(0, from), text.slice(to)];
  const hasColon = /^ *:/.test(tail);
  // A word alone on its line is not YAML until it has its colon.
  const isBareKey = /(^|\n) *(- +)*$/.test(head) && !hasColon;
  const spot = findMark(head + MARK + (isBareKey ? ': ' : '') + tail);
  if (!spot) return [];

  let shapes: Shape[] = [{ kind: 'group', fields: vocabulary.sections }];
  let value = spot.file;
  for (const key of spot.path) {
    shapes = shapes.flatMap((shape) => inside(shape, value, key));
    value = typeof key === 'number' ? asList(value)[key] : asMapping(value)[key];
  }
  const found = shapes
    .flatMap(alternatives)
    .flatMap((shape) => [
      ...(spot.isKey
        ? keysOf(shape, value).map((key) => ({ ...key, apply: key.label + (hasColon ? '' : ': ') }))
        : []),
      ...(!spot.isKey || /- +$/.test(head) ? valuesOf(shape, spot.file, vocabulary) : []),
    ]);
  return [...new Map(found.map((suggestion) => [suggestion.label, suggestion])).values()];
}

function findMark(text: string): Spot | undefined {
  const document = parseDocument(text, { merge: true, logLevel: 'silent' });
  let spot: Omit<Spot, 'file'> | undefined;
  visit(document, {
    Scalar(role, node, ancestors) {
      if (node.value !== MARK) return;
      const line = [...ancestors, node];
      const path = line.flatMap((parent, depth): Spot['path'] => {
        if (isSeq(parent)) return [parent.items.indexOf(line[depth + 1])];
        return isPair(parent) && parent.key !== node ? [String(parent.key)] : [];
      });
      spot = { path, isKey: role === 'key' };
    },
  });
  try {
    return spot && { ...spot, file: document.toJS({ maxAliasCount: 10_000 }) };
  } catch {
    // The text holds an alias that is still being typed.
    return undefined;
  }
}

/** A shape, and the shorthand shapes that may be written in its place. */
function alternatives(shape: Shape): Shape[] {
  if (shape.kind === 'either') return shape.options.flatMap(alternatives);
  if (shape.kind === 'list' && !shape.isStrict) return [shape, ...alternatives(shape.item)];
  if (shape.kind === 'typed' && shape.isTypeEnough) return [shape, typeChoice(shape)];
  const alone = shape.kind === 'group' && shape.fields.find(({ key }) => key === shape.shorthand);
  return alone ? [shape, alone.shape] : [shape];
}

function typeChoice({ types }: TypedShape): Shape {
  return { kind: 'choice', values: types.map(({ name }) => name) };
}

function inside(parent: Shape, value: unknown, key: string | number): Shape[] {
  return alternatives(parent).flatMap((shape): Shape[] => {
    if (typeof key === 'number') return shape.kind === 'list' ? [shape.item] : [];
    if (shape.kind === 'map') return [shape.value];
    if (shape.kind === 'typed' && key === 'type') return [typeChoice(shape)];
    return fieldsOf(shape, value).flatMap((field) => (field.key === key ? field.shape : []));
  });
}

function keysOf(shape: Shape, value: unknown): Suggestion[] {
  const fields = fieldsOf(shape, value).map(({ key, label, help }) => ({
    label: key,
    detail: label.replaceAll(' ', '').toLowerCase() === key.toLowerCase() ? undefined : label,
    info: help,
  }));
  const all = shape.kind === 'typed' ? [{ label: 'type' }, ...fields] : fields;
  return all.filter(({ label }) => !Object.hasOwn(asMapping(value), label));
}

function valuesOf(shape: Shape, file: unknown, { sections, names }: Vocabulary): Suggestion[] {
  if (shape.kind === 'flag') return [{ label: 'true' }, { label: 'false' }];
  if (shape.kind === 'choice') return shape.values.map((value) => ({ label: String(value) }));
  if (shape.kind !== 'reference') return [];
  const section = sections.find(({ noun }) => noun === shape.to)?.key ?? '';
  const written = Object.keys(asMapping(asMapping(file)[section]));
  return [...written, ...(names[shape.to] ?? [])].map((label) => ({ label, detail: shape.to }));
}
