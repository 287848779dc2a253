import { Document, isScalar, stringify, visit } from 'yaml';
import { isMapping } from '../reading/schema-walk.ts';

const LONGEST_INLINE_LIST = 120;

/** Prints a value on one line, in YAML's flow style. */
export function printInline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printInline).join(', ')}]`;
  if (isMapping(value)) {
    const pairs = Object.entries(value).map(([key, item]) => `${printInline(key)}: ${printInline(item)}`);
    return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
  }
  if (typeof value === 'string' && /\p{Cc}/u.test(value)) return JSON.stringify(value);
  const options = { collectionStyle: 'flow', flowCollectionPadding: false, lineWidth: 0 } as const;
  return stringify([value], options).slice(1, -2);
}

/**
 * Prints a value as whole lines, in YAML's block style. Text of several lines becomes a literal block, or is
 * quoted.
 */
export function printBlock(value: unknown, column: number, allowsLiterals: boolean): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      const isShort = list.items.every(isScalar) && String(list.toJSON()).length <= LONGEST_INLINE_LIST;
      list.flow = isShort && list !== document.contents;
    },
    Scalar(_key, scalar, ancestors) {
      const isInline = !allowsLiterals || ancestors.some((parent) => 'flow' in parent && parent.flow);
      if (isInline && String(scalar.value).includes('\n')) scalar.type = 'QUOTE_DOUBLE';
    },
  });
  return document
    .toString({ lineWidth: 0, flowCollectionPadding: false, doubleQuotedAsJSON: true })
    .replace(/(^|\n)(?=[^\n])/g, `$1${' '.repeat(column)}`);
}
