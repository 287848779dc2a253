// Input that farm.yaml cannot hold, such as a row with no name, stays in the draft as specially marked text. It then
// survives a folded step and a reload, and it blocks saving. Dropping it would silently save something else.
import { childPath, type FieldError } from './field-errors.ts';

/** Marks unfinished input. A user cannot type this character. */
const MARK = '\0';

/** Stands in a draft for a name or a value. `message` says what to do, and `typed` is what its control shows. */
export function unfinished(message: string, typed = ''): string {
  return MARK + message + MARK + typed;
}

export function readUnfinished(value: unknown): { message: string; typed: string } | undefined {
  if (typeof value !== 'string' || !value.startsWith(MARK)) return undefined;
  const end = value.indexOf(MARK, 1);
  return { message: value.slice(1, end), typed: value.slice(end + 1) };
}

/** An error for each unfinished name and value in what is written at `path`. */
export function unfinishedIn(value: unknown, path: string): (FieldError & { isName: boolean })[] {
  const own = readUnfinished(value);
  if (own) return [{ path, message: own.message, isName: false }];
  if (Array.isArray(value)) return value.flatMap((item, index) => unfinishedIn(item, `${path}[${index}]`));
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => {
    const name = readUnfinished(key);
    return name ? [{ path, message: name.message, isName: true }] : unfinishedIn(item, childPath(path, key));
  });
}

/** The part of a draft that the master can check. */
export function withoutUnfinished<Value>(value: Value): Value {
  if (Array.isArray(value))
    return value.filter((item) => !readUnfinished(item)).map(withoutUnfinished) as Value;
  if (typeof value !== 'object' || value === null) return value;
  const finished = Object.entries(value).filter((pair) => !pair.some(readUnfinished));
  return Object.fromEntries(finished.map(([key, item]) => [key, withoutUnfinished(item)])) as Value;
}
