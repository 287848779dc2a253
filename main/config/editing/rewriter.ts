import { isDeepStrictEqual } from 'node:util';
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Pair,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { isMapping } from '../reading/schema-walk.ts';
import { BlockLayout } from './block-layout.ts';
import { FlowLayout } from './flow-layout.ts';
import type { Item, Layout } from './layout.ts';
import { matchItems } from './match-items.ts';
import { printBlock, printInline } from './print.ts';
import {
  afterKey,
  endOfContent,
  isBlank,
  matchAt,
  spanOf,
  type Splice,
  startOfLine,
  startOfNextLine,
} from './splice.ts';
import { asMapping, type Mapping, valueAt } from './values.ts';

/** Where a value is written. */
interface Slot {
  readonly node: unknown;
  readonly parent: YAMLMap | YAMLSeq;
  /** The offset at which the value's list item or mapping pair begins. */
  readonly start: number;
  /** The offset just past the value's key or dash. */
  readonly from: number;
}

/**
 * Finds the splices that make a document say something else. Printing it again would be simpler,
 * but would reformat it and turn 007 into 7.
 */
export class Rewriter {
  constructor(
    private readonly text: string,
    private readonly document: Document,
    private readonly allowsLiterals = true,
  ) {}

  mapping(node: YAMLMap, before: Mapping, after: Mapping): Splice[] {
    const layout = this.layoutOf(node);
    const keys = node.items.map(keyOf);
    // A key from a YAML merge cannot be removed, so it is overridden with null, which counts as unset.
    const overridden = this.mergedKeys(node).filter((key) => !Object.hasOwn(after, key));
    const wanted = { ...after, ...Object.fromEntries(overridden.map((key) => [key, null])) };

    const items = node.items.flatMap((pair, origin): (Item & { key?: string })[] => {
      const key = keys[origin];
      if (key === undefined) return [{ origin, splices: [] }];
      if (!Object.hasOwn(wanted, key)) return [];
      const slot = {
        node: pair.value,
        parent: node,
        start: layout.startOf(origin),
        from: afterKey(this.text, pair.key),
      };
      return [{ key, origin, splices: this.value(slot, before[key], wanted[key]) }];
    });
    let position = keys.includes(undefined) ? items.length : 0;
    // A new key goes below the one that it follows in `after`.
    const positions = new Map(items.map(({ key }, index) => [key, index + 1]));
    const added = Array.from({ length: items.length + 1 }, (): Item[] => []);
    for (const [key, value] of Object.entries(wanted)) {
      const written = positions.get(key);
      if (written !== undefined) position = written;
      else if (!isDeepStrictEqual(valueAt(before, [key]), value))
        added[position]?.push({ text: layout.print({ [key]: value }) });
    }
    return arranged(
      layout,
      added.flatMap((here, index) => [...here, ...items.slice(index, index + 1)]),
      node,
    );
  }

  private list(node: YAMLSeq, before: unknown[], after: unknown[]): Splice[] {
    const layout = this.layoutOf(node);
    const items = matchItems(before, after).map((origin, index): Item => {
      if (origin === undefined) return { text: layout.print([after[index]]) };
      const start = layout.startOf(origin);
      const slot = { node: node.items[origin], parent: node, start, from: node.flow ? start : start + 1 };
      return { origin, splices: this.value(slot, before[origin], after[index]) };
    });
    return arranged(layout, items, node);
  }

  private value(slot: Slot, before: unknown, after: unknown): Splice[] {
    if (isDeepStrictEqual(before, after)) return [];
    const { node, parent } = slot;
    const isSection = parent === this.document.contents;
    if (isCollection(node) && (node.items.length > 0 || parent.flow)) {
      const fits = (size: number): boolean => size > 0 || node.flow === true;
      if (isMap(node) && isMapping(after) && (isSection || fits(Object.keys(after).length)))
        return this.mapping(node, asMapping(before), after);
      if (isSeq(node) && Array.isArray(before) && Array.isArray(after) && fits(after.length))
        return this.list(node, before, after);
    }
    if (isAlias(node) && isMapping(before) && isMapping(after)) {
      const own = Object.entries(after).filter(([key, item]) => !isDeepStrictEqual(before[key], item));
      const text = `{ <<: *${node.source}, ${printInline(Object.fromEntries(own)).slice(2)}`;
      if (Object.keys(before).every((key) => Object.hasOwn(after, key))) return [{ ...spanOf(node), text }];
    }
    return this.replace(slot, after);
  }

  private replace({ node, parent, start, from }: Slot, value: unknown): Splice[] {
    const { text } = this;
    const anchor = isNode(node) && node.anchor ? `&${node.anchor} ` : '';
    const to = isBlank(node) ? from : endOfContent(text, node);
    if (parent.flow) {
      const lead = isMap(parent) ? (text[from - 1] === ':' ? ' ' : ': ') : '';
      return [{ from, to, text: lead + anchor + (requoted(node, value) ?? printInline(value)) }];
    }

    const column = start - startOfLine(text, start);
    const printed = printBlock(isMap(parent) ? { k: value } : [value], column, this.allowsLiterals);
    const [, first = '', body = ''] = /^ *(?:k:|-) ?([^\n]*)\n(.*)$/s.exec(printed) ?? [];
    const head = (anchor + (requoted(node, value) ?? first)).trim();
    const nextLine = startOfNextLine(text, from);
    const end = startOfNextLine(text, to);
    // A comment at the end of the first line stays there.
    const isBelow = spanOf(node).from >= nextLine || (isScalar(node) && node.type?.startsWith('BLOCK'));
    const headEnd = isBelow ? from + matchAt(/(?: *[^\s#]\S*)*/y, text, from).length : to;
    const space = matchAt(/ +(?=[^\s#])/y, text, from) || ' ';
    return [
      { from, to: headEnd, text: head && space + head },
      { from: isBelow ? nextLine : end, to: end, text: body },
    ];
  }

  private mergedKeys(node: YAMLMap): string[] {
    return node.items
      .filter((pair) => keyOf(pair) === undefined)
      .flatMap(({ value }): unknown =>
        isNode(value) ? value.toJS(this.document, { maxAliasCount: -1 }) : [],
      )
      .flatMap((merged) => Object.keys(asMapping(merged)));
  }

  private layoutOf(node: YAMLMap | YAMLSeq): Layout {
    return node.flow
      ? new FlowLayout(this.text, node)
      : new BlockLayout(this.text, node, this.allowsLiterals);
  }
}

/** A pair's key as text. Undefined for a merge key, and for a key that is not a scalar. */
export function keyOf({ key }: Pair): string | undefined {
  return isScalar(key) && typeof key.value !== 'symbol' ? String(key.value) : undefined;
}

/** Prints one line of text in the same kind of quotes as `node`. Undefined if `node` has none. */
export function requoted(node: unknown, value: unknown): string | undefined {
  if (!isScalar(node) || typeof value !== 'string' || /\p{Cc}/u.test(value)) return undefined;
  if (node.type === 'QUOTE_SINGLE') return `'${value.replaceAll("'", "''")}'`;
  return node.type === 'QUOTE_DOUBLE' ? JSON.stringify(value) : undefined;
}

function arranged(layout: Layout, items: Item[], node: YAMLMap | YAMLSeq): Splice[] {
  const inPlace = items.flatMap((item, index) => ('origin' in item && item.origin === index ? item : []));
  const isUnmoved = inPlace.length === items.length && items.length === node.items.length;
  return isUnmoved ? inPlace.flatMap(({ splices }) => splices) : [layout.arrange(items)];
}
