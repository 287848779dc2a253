/** A list whose items are made one at a time, as it is written. A row that gives undefined is left out. */
export class LazyList<Item> {
  private constructor(readonly items: () => Iterable<Item>) {}

  static of<Row, Item>(rows: readonly Row[], present: (row: Row) => Item | undefined): LazyList<Item> {
    return new LazyList(function* () {
      for (const row of rows) {
        const item = present(row);
        if (item !== undefined) yield item;
      }
    });
  }
}

/** A value in which a `LazyList` may stand for a list, unless that list is itself inside a plain one. */
export type Lazy<Value> = Value extends readonly (infer Item)[]
  ? Value | LazyList<Lazy<Item>>
  : Value extends object
    ? { [Key in keyof Value]: Lazy<Value[Key]> }
    : Value;

type Stringify = (value: unknown) => string;

const TEXTS_PER_PIECE = 1000;
const CHARACTERS_PER_PIECE = 64 * 1024;

/** The JSON of a value, in pieces that each take little time to make. */
export function* jsonPieces(value: unknown, stringify: Stringify): Generator<string> {
  if (value instanceof LazyList) yield* lazyListPieces(value, stringify);
  else if (isLongListOfTexts(value)) yield* textListPieces(value, stringify);
  else if (isLongText(value)) yield* textPieces(value, stringify);
  else if (needsPieces(value)) yield* objectPieces(value as object, stringify);
  else yield stringify(value);
}

function* lazyListPieces(list: LazyList<unknown>, stringify: Stringify): Generator<string> {
  let separator = '';
  yield '[';
  for (const item of list.items()) {
    yield separator;
    yield* jsonPieces(item, stringify);
    separator = ',';
  }
  yield ']';
}

function* textListPieces(texts: string[], stringify: Stringify): Generator<string> {
  for (let start = 0; start < texts.length; start += TEXTS_PER_PIECE)
    yield (start === 0 ? '[' : ',') + stringify(texts.slice(start, start + TEXTS_PER_PIECE)).slice(1, -1);
  yield ']';
}

/** Splits a long text at white space, so that a URL is never cut in two before its password is redacted. */
function* textPieces(text: string, stringify: Stringify): Generator<string> {
  const space = /\s/g;
  yield '"';
  for (let start = 0, end; start < text.length; start = end) {
    space.lastIndex = start + CHARACTERS_PER_PIECE;
    end = space.exec(text)?.index ?? text.length;
    yield stringify(text.slice(start, end)).slice(1, -1);
  }
  yield '"';
}

function* objectPieces(value: object, stringify: Stringify): Generator<string> {
  const large = new Map(Object.entries(value).filter(([, field]) => needsPieces(field)));
  // The other fields go through `stringify` together, since what it redacts in one may depend on another.
  const blanks = Object.fromEntries(Array.from(large.keys(), (key) => [key, null]));
  const outline = JSON.parse(stringify({ ...value, ...blanks })) as object;
  let separator = '{';
  for (const [key, field] of Object.entries(outline)) {
    yield `${separator}${JSON.stringify(key)}:`;
    // If redaction has replaced a large field's placeholder, the replacement is written instead of the field.
    yield* large.has(key) && field === null ? jsonPieces(large.get(key), stringify) : [JSON.stringify(field)];
    separator = ',';
  }
  yield '}';
}

function needsPieces(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return isLongText(value);
  if (Array.isArray(value)) return isLongListOfTexts(value);
  return value instanceof LazyList || Object.values(value).some(needsPieces);
}

function isLongText(value: unknown): value is string {
  return typeof value === 'string' && value.length > CHARACTERS_PER_PIECE;
}

function isLongListOfTexts(value: unknown): value is string[] {
  return Array.isArray(value) && value.length > TEXTS_PER_PIECE && typeof value[0] === 'string';
}
