import {
  Alias,
  Composer,
  type CST,
  Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  Lexer,
  type LineCounter,
  type Node,
  Parser,
  type YAMLMap,
  YAMLParseError,
} from 'yaml';
import { TokenPacker } from './token-packer.ts';

const MAX_DEPTH = 64;
const MAX_ITEMS = 20_000;
const MAX_VALUES = 1_000_000;
const MAX_TEXT_MIB = 16;
/**
 * The depth of an entry, such as a builder, in the parser's stack. Below it are the document, its mapping and a
 * section.
 */
const ENTRY_DEPTH = 3;

// The library's check for repeated keys takes quadratic time, so `noteRepeatedKeys` replaces it.
const OPTIONS = { merge: true, uniqueKeys: false, logLevel: 'error' } as const;

/** The size of a node, with each alias counted as what it stands for. Keys count as values. */
interface Size {
  values: number;
  characters: number;
  depth: number;
}

/** Parses in linear time. A text beyond the limits gives an empty document, with one error that says which. */
export function parseYaml(text: string, lines: LineCounter): { document: Document; values: number } {
  try {
    const [document = new Document(), second] = new Composer(OPTIONS).compose(
      tokensOf(text, lines),
      true,
      text.length,
    );
    const { values } = inspect(document.contents, document, new Map());
    if (second)
      document.errors.push(new YAMLParseError([second.range[0], second.range[1]], 'MULTIPLE_DOCS', ''));
    document.errors.sort((a, b) => a.pos[0] - b.pos[0]);
    return { document, values };
  } catch (error) {
    if (!(error instanceof YAMLParseError)) throw error;
    const document = new Document();
    document.errors.push(error);
    return { document, values: 0 };
  }
}

function* tokensOf(text: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  const packer = new TokenPacker();
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    const entry = parser.stack[ENTRY_DEPTH];
    yield* parser.next(lexeme);
    if (parser.stack[ENTRY_DEPTH] !== entry) packer.pack(entry);
    // The stack also holds the document, and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(parser.offset - lexeme.length);
  }
  yield* parser.end();
}

/** An anchor has no size while the walk is still inside it. */
type Anchors = Map<string, { node: Exclude<Node, Alias>; size?: Size }>;

/** Measures a node, links its aliases to their anchors, and notes its repeated keys. */
function inspect(node: unknown, document: Document, anchors: Anchors): Size {
  if (!isNode(node)) return { values: 0, characters: 0, depth: 0 };
  if (isAlias(node)) return link(node, document, anchors);
  const size = { values: 1, characters: isScalar(node) ? (node.source?.length ?? 0) : 0, depth: 0 };
  const anchor: { node: typeof node; size?: Size } = { node };
  if (node.anchor) anchors.set(node.anchor, anchor);
  if (isCollection(node)) {
    if (node.items.length > MAX_ITEMS)
      throw overLimit(
        startOf(node),
        `this has ${count(node.items.length)} items, and the limit is ${count(MAX_ITEMS)}`,
      );
    if (isMap(node)) noteRepeatedKeys(node, document);
    for (const child of node.items.flatMap((item) => (isPair(item) ? [item.key, item.value] : [item]))) {
      const { values, characters, depth } = inspect(child, document, anchors);
      size.values += values;
      size.characters += characters;
      size.depth = Math.max(size.depth, depth + 1);
      checkSize(size, startOf(child));
    }
  }
  return (anchor.size = size);
}

function link(alias: Alias, document: Document, anchors: Anchors): Size {
  const { node, size } = anchors.get(alias.source) ?? {};
  if (node && size) {
    // The library's own `resolve` searches the whole document, so it is called only for the first use of each anchor.
    alias.resolve = (within, context) =>
      context && !context.anchors.has(node) ? Alias.prototype.resolve.call(alias, within, context) : node;
    return size;
  }
  const message = node
    ? `"*${alias.source}" is inside its own anchor`
    : `there is no anchor "&${alias.source}" before this alias`;
  document.errors.push(new YAMLParseError([startOf(alias), startOf(alias)], 'BAD_ALIAS', message));
  return { values: 1, characters: 0, depth: 0 };
}

function noteRepeatedKeys({ items }: YAMLMap, document: Document): void {
  const seen = new Set<unknown>();
  for (const key of items.map((pair) => pair.key).filter(isScalar)) {
    if (seen.has(key.value))
      document.errors.push(new YAMLParseError([startOf(key), startOf(key)], 'DUPLICATE_KEY', ''));
    seen.add(key.value);
  }
}

function checkSize({ values, characters, depth }: Size, offset: number): void {
  if (depth > MAX_DEPTH) throw tooDeep(offset);
  if (values <= MAX_VALUES && characters <= MAX_TEXT_MIB * 2 ** 20) return;
  const limit = values > MAX_VALUES ? `${count(MAX_VALUES)} values` : `${MAX_TEXT_MIB} MiB of text`;
  throw overLimit(offset, `with its aliases written out, the file has more than the limit of ${limit}`);
}

function tooDeep(offset: number): YAMLParseError {
  return overLimit(offset, `this is nested deeper than the limit of ${MAX_DEPTH} levels`);
}

function overLimit(offset: number, message: string): YAMLParseError {
  return new YAMLParseError([offset, offset], 'RESOURCE_EXHAUSTION', message);
}

function startOf(node: unknown): number {
  return isNode(node) ? (node.range?.[0] ?? 0) : 0;
}

function count(number: number): string {
  return number.toLocaleString('en');
}
