import { isDeepStrictEqual } from 'node:util';
import { isAlias, isMap, isNode, type Node, visit } from 'yaml';
import { UserError } from '../../errors/user-error.ts';
import { isMapping } from '../reading/schema-walk.ts';
import { sourceOf } from '../yaml/source-cache.ts';
import type { Path, YamlSource } from '../yaml/yaml-source.ts';
import { BlockLayout } from './block-layout.ts';
import { printBlock, printInline } from './print.ts';
import { keyOf, Rewriter } from './rewriter.ts';
import { spanOf, spliced, startOfLine } from './splice.ts';
import { asMapping, type Mapping, valueAt, withValue } from './values.ts';

export interface Edited {
  readonly text: string;
  /** The other entries that now differ, because they share the edited part through an anchor. */
  readonly alsoChanges: string[];
}

export function parse(text: string): YamlSource {
  return sourceOf(text === '' || text.endsWith('\n') ? text : `${text}\n`);
}

/**
 * The parsed value of a text. Unlike its syntax tree, it is small enough to keep while another large text is parsed.
 */
export function valueOf(text: string): unknown {
  return parse(text).value;
}

/**
 * Sets a section or an entry, or removes it if the value is undefined, and leaves all other text as it is.
 * The outcome is read back, since anchors and merges can make a splice mean more than it says.
 */
export function setValue(text: string, path: Path, value: unknown): Edited {
  const wanted = asMapping(withValue(valueOf(text), path, value));
  if (isInAliasedSection(text, path)) throw cannotEdit(path.slice(0, 1));
  // A literal block would swallow an indented comment that follows it.
  for (const allowsLiterals of [true, false]) {
    const edited = parse(rewrite(text, wanted, allowsLiterals));
    if (edited.syntaxErrors.length === 0 && isEquivalent(valueAt(edited.value, path), value))
      return {
        text: withEndOf(text, edited.text),
        alsoChanges: differences(asMapping(edited.value), wanted, path),
      };
  }
  throw cannotEdit(path);
}

export function addEntry(text: string, section: string, name: string, value: unknown): string {
  return requireNoOtherChange(setValue(text, [section, name], value), [section]);
}

export function removeEntry(text: string, section: string, name: string): string {
  return requireNoOtherChange(setValue(text, [section, name], undefined), [section, name]);
}

export function setOption(text: string, path: [string, string, string], value: unknown): string {
  const entry = path.slice(0, 2);
  const options = withValue(valueAt(valueOf(text), entry), path.slice(2), value);
  return requireNoOtherChange(setValue(text, entry, options), entry);
}

/** Repeats an entry below itself, with its comments where its layout allows. */
export function copyEntry(text: string, section: string, original: string, name: string): string {
  const source = parse(text);
  const { contents } = source.document;
  const entries = isMap(contents) ? contents.get(section, true) : undefined;
  const index = isMap(entries) ? entries.items.findIndex((pair) => keyOf(pair) === original) : -1;
  const pair = isMap(entries) && !entries.flow ? entries.items[index] : undefined;
  if (!isMap(entries) || !pair || (isNode(pair.value) && definesAnchors(pair.value)))
    return addEntry(text, section, name, valueAt(source.value, [section, original]) ?? {});

  const layout = new BlockLayout(source.text, entries, true);
  const copy = { text: layout.linesOf(index, [{ ...spanOf(pair.key), text: printInline(name) }]) };
  const items = entries.items.flatMap((_pair, origin) => [
    { origin, splices: [] },
    ...(origin === index ? [copy] : []),
  ]);
  return spliced(source.text, [layout.arrange(items)]);
}

export function cannotEdit(path: Path): UserError {
  return new UserError(
    'conflict',
    `"${path.join('.')}" is written in a way that cannot be changed safely from here, such as with an anchor that is in use. Edit farm.yaml by hand.`,
  );
}

function requireNoOtherChange({ text, alsoChanges }: Edited, path: Path): string {
  if (alsoChanges.length > 0) throw cannotEdit(path);
  return text;
}

/** Whether a whole section is an alias or is merged in, so that an edit would have to copy it. */
function isInAliasedSection(text: string, path: Path): boolean {
  const { document, value } = parse(text);
  const section = path.slice(0, 1);
  const node = document.getIn(section, true);
  return path.length > 1 && (isAlias(node) || (node === undefined && valueAt(value, section) !== undefined));
}

/** Keeps a missing final line break missing, unless the edit changed which line is the last. */
function withEndOf(original: string, edited: string): string {
  const lastLine = original.slice(startOfLine(original, original.length));
  const isStillLast = lastLine !== '' && edited.endsWith(`\n${lastLine}\n`);
  return isStillLast ? edited.slice(0, -1) : edited;
}

function rewrite(original: string, wanted: Mapping, allowsLiterals: boolean): string {
  const { text, document, value } = parse(original);
  if (!isMap(document.contents)) return `${text}${text && '\n'}${printBlock(wanted, 0, allowsLiterals)}`;
  const rewriter = new Rewriter(text, document, allowsLiterals);
  return spliced(text, rewriter.mapping(document.contents, asMapping(value), wanted));
}

/** Deep equality, except that `actual` may have options that are left empty to override a merge. */
function isEquivalent(actual: unknown, wanted: unknown): boolean {
  if (Array.isArray(actual) && Array.isArray(wanted))
    return (
      actual.length === wanted.length && actual.every((item, index) => isEquivalent(item, wanted[index]))
    );
  if (!isMapping(wanted) || !(isMapping(actual) || actual === null)) return isDeepStrictEqual(actual, wanted);
  return Object.keys({ ...actual, ...wanted }).every((key) =>
    Object.hasOwn(wanted, key) ? isEquivalent(valueAt(actual, [key]), wanted[key]) : actual?.[key] === null,
  );
}

function differences(actual: Mapping, wanted: Mapping, edited: Path): string[] {
  return Object.keys({ ...actual, ...wanted })
    .flatMap((section) => {
      const names = Object.keys({ ...asMapping(actual[section]), ...asMapping(wanted[section]) });
      return names.length > 0 ? names.map((name) => [section, name]) : [[section]];
    })
    .filter((path) => path.some((key, depth) => depth < edited.length && key !== edited[depth]))
    .filter((path) => !isDeepStrictEqual(valueAt(actual, path), valueAt(wanted, path)))
    .map((path) => path.join('.'));
}

function definesAnchors(root: Node): boolean {
  const anchors: (string | undefined)[] = [];
  visit(root, { Value: (_key, { anchor }) => void anchors.push(anchor) });
  return anchors.some(Boolean);
}
