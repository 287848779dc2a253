import type { z } from 'zod';
import { MAX_LIMIT, type pageQuery } from '../contract/paging.ts';
import type { Page } from '../model/views/fields.ts';
import type { Slice } from '../store/database/database.ts';
import { LazyList } from './http/lazy-json.ts';

/** A list that the configuration bounds, and that therefore comes whole. */
export function whole<Item>(items: Item[]): Page<Item> {
  return { items, next: null };
}

/** Reads one row more than asked, to learn whether another page follows. */
export function paginate<Row>(
  query: z.infer<typeof pageQuery>,
  read: (slice: Slice) => Row[],
  keyOf: (row: Row) => number,
): Page<Row> {
  const limit = Math.min(query.limit, MAX_LIMIT);
  const rows = read({ before: query.cursor ?? Number.MAX_SAFE_INTEGER, limit: limit + 1 });
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit), next: last === undefined ? null : String(keyOf(last)) };
}

/** For a list with an order of its own, whose cursor is the number of rows to skip. */
export function paginateByOffset<Row>(
  query: z.infer<typeof pageQuery>,
  read: (offset: number, limit: number) => Row[],
): Page<Row> {
  const [offset, limit] = [query.cursor ?? 0, Math.min(query.limit, MAX_LIMIT)];
  const rows = read(offset, limit + 1);
  return { items: rows.slice(0, limit), next: rows.length > limit ? String(offset + limit) : null };
}

/** Each row is presented as the answer is written. `present` gives undefined for a row that was deleted meanwhile. */
export function mapPage<Row, Item>(
  { items, next }: Page<Row>,
  present: (row: Row) => Item | undefined,
): { items: LazyList<Item>; next: string | null } {
  return { items: LazyList.of(items, present), next };
}
