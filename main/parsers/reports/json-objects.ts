import { Tokenizer, TokenizerError, TokenType } from '@streamparser/json';
import { withoutEscapes } from '../../text/escapes.ts';
import { Excerpt } from '../excerpt.ts';
import { CUT_SHORT, UnreadableReport } from './report.ts';

const MAX_DEPTH = 1000;
/** No report has anything to read below this depth. */
const MAX_READ_DEPTH = 8;
const MAX_FIELDS = 100;
const MAX_KEY_LENGTH = 100;
const MAX_KEPT_LENGTH = 64 * 1024;
const MAX_TEXT_LENGTH = 16 * 1024 * 1024;

/** The text at a path inside an object, such as `err.message`. The items of a list are its lines. */
export type Fields = (path: string) => string | undefined;

interface OpenObject {
  readonly path: string;
  readonly texts: Map<string, Excerpt>;
}

interface Scope {
  readonly isList: boolean;
  /** The keys that lead to it, joined by dots. The items of a list have the path of the list. */
  readonly path: string;
  /** The nearest wanted object, which may be itself. */
  readonly object: OpenObject | undefined;
  readonly isWanted: boolean;
  key?: string;
}

/**
 * Reads one JSON document of any size, and gives each object at a wanted path to its listener when it ends. The
 * document itself has the empty path. Only a bounded part of each object is kept, without colours.
 */
export async function readJsonObjects(
  pieces: AsyncIterable<string>,
  listeners: ReadonlyMap<string, (fields: Fields) => void>,
): Promise<void> {
  const scopes: Scope[] = [];
  const state = { sinceToken: 0, isOver: false };
  const tokenizer = new Tokenizer({ stringBufferSize: 64 * 1024 });

  function enter(isList: boolean, path: string): void {
    if (scopes.length >= MAX_DEPTH) throw new UnreadableReport(`nests deeper than the limit of ${MAX_DEPTH}`);
    const isWanted = !isList && listeners.has(path);
    const outer = scopes.length < MAX_READ_DEPTH ? scopes.at(-1)?.object : undefined;
    scopes.push({ isList, path, isWanted, object: isWanted ? { path, texts: new Map() } : outer });
  }

  function leave(): void {
    const { isWanted, object } = scopes.pop() ?? {};
    if (isWanted && object)
      listeners.get(object.path)?.((field) => object.texts.get(join(object.path, field))?.text);
    state.isOver = scopes.length === 0;
  }

  tokenizer.onToken = ({ token, value }) => {
    state.sinceToken = 0;
    const scope = scopes.at(-1);
    if (state.isOver || token === TokenType.COLON) return;
    const path = scope?.object ? join(scope.path, scope.key) : scope ? '-' : '';
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET)
      enter(token === TokenType.LEFT_BRACKET, path);
    else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) leave();
    else if (!scope?.object || value === null) return;
    else if (token === TokenType.COMMA) scope.key = undefined;
    else if (!scope.isList && scope.key === undefined) scope.key = String(value).slice(0, MAX_KEY_LENGTH);
    else keep(scope.object, path, String(value));
  };

  for await (const text of pieces) {
    if ((state.sinceToken += text.length) > MAX_TEXT_LENGTH)
      throw new UnreadableReport('has a text that is longer than the limit of 16 MiB');
    try {
      tokenizer.write(text);
    } catch (error) {
      // What follows the document is other output, such as a table of coverage.
      if (!(error instanceof TokenizerError)) throw error;
      if (!state.isOver) throw new UnreadableReport('is not well-formed JSON');
    }
    if (state.isOver) return;
  }
  throw new UnreadableReport(CUT_SHORT);
}

function keep({ texts }: OpenObject, path: string, text: string): void {
  const kept = texts.get(path) ?? (texts.size < MAX_FIELDS ? new Excerpt() : undefined);
  if (!kept || kept.isFull) return;
  kept.addLine(withoutEscapes(text.slice(0, MAX_KEPT_LENGTH)));
  texts.set(path, kept);
}

function join(path: string, key: string | undefined): string {
  return path && key ? `${path}.${key}` : (key ?? path);
}
