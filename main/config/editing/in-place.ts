import { isDeepStrictEqual } from 'node:util';
import { isAlias, isMap, isScalar } from 'yaml';
import { isMapping } from '../reading/schema-walk.ts';
import type { Path, YamlSource } from '../yaml/yaml-source.ts';
import { cannotEdit, parse, valueOf } from './edit.ts';
import { printInline } from './print.ts';
import { requoted, Rewriter } from './rewriter.ts';
import { endOfContent, spanOf, type Splice, spliced } from './splice.ts';
import { asMapping, valueAt, withValue } from './values.ts';

/** New text for a key or a scalar, or new options for a mapping. */
export interface ValueEdit {
  readonly path: Path;
  readonly isKey: boolean;
  readonly value: unknown;
}

/** Makes each edit where its value is written, so a value from an alias or a merge is changed at its anchor. */
export function editInPlace(text: string, edits: readonly ValueEdit[]): string {
  const [first] = edits;
  if (!first) return text;
  // Keys are renamed last, deepest first, since all the paths use the old keys.
  const wanted = edits
    .toSorted((a, b) => Number(a.isKey) - Number(b.isKey) || b.path.length - a.path.length)
    .reduce(applyTo, valueOf(text));
  const edited = parse(withEdits(text, edits));
  const isRight = isDeepStrictEqual(withoutAnchorSections(edited.value), withoutAnchorSections(wanted));
  if (!isRight || edited.syntaxErrors.length > 0) throw cannotEdit(first.path.slice(0, 2));
  return edited.text;
}

function withEdits(text: string, edits: readonly ValueEdit[]): string {
  const source = parse(text);
  const byNode = new Map(edits.map((edit) => [nodeOf(source, edit), edit]));
  return spliced(
    source.text,
    [...byNode].flatMap(([node, edit]) => splicesFor(source, node, edit)),
  );
}

function nodeOf(source: YamlSource, { path, isKey }: ValueEdit): unknown {
  const node = source.find(path)?.[isKey ? 'key' : 'value'];
  return isAlias(node) ? node.resolve(source.document) : node;
}

function splicesFor(source: YamlSource, node: unknown, { path, value }: ValueEdit): Splice[] {
  const { text, document } = source;
  if (isMap(node) && isMapping(value))
    return new Rewriter(text, document).mapping(node, asMapping(valueAt(source.value, path)), value);
  if (!isScalar(node)) throw cannotEdit(path.slice(0, 2));
  const span = { from: spanOf(node).from, to: endOfContent(text, node) };
  const written = text.slice(span.from, span.to);
  // Only a placeholder changes in a text of several lines, so the text keeps its layout.
  const kept = written.includes('\n') ? withSameLines(written, String(node.value), String(value)) : undefined;
  return [{ ...span, text: kept ?? requoted(node, value) ?? printInline(value) }];
}

function withSameLines(written: string, before: string, after: string): string {
  const [old, lines] = [before.split('\n'), after.split('\n')];
  const placeholders = (line = ''): string[] => line.match(/%\([^)]*\)s/g) ?? [];
  const changes = new Map(
    old.flatMap((line, row) =>
      placeholders(line).map((each, index) => [each, placeholders(lines[row])[index]] as const),
    ),
  );
  return written.replace(/%\([^)]*\)s/g, (each) => changes.get(each) ?? each);
}

function applyTo(file: unknown, { path, isKey, value }: ValueEdit): unknown {
  if (!isKey) return withValue(file, path, value);
  return withValue(withValue(file, path, undefined), path.with(-1, String(value)), valueAt(file, path));
}

function withoutAnchorSections(file: unknown): unknown {
  return Object.fromEntries(Object.entries(asMapping(file)).filter(([key]) => !key.startsWith('x-')));
}
