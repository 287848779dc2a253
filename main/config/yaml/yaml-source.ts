import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, visit } from 'yaml';
import type { ConfigError } from '../../model/views/farm/farm.ts';
import { clip } from '../../text/clip.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { RESERVED_NAME, RESERVED_NAME_MESSAGE } from '../schema/entry-name.ts';
import { parseYaml } from './parse-yaml.ts';
import { explainSyntaxErrors } from './syntax-errors.ts';

export type Path = readonly (string | number)[];

/** The most errors that are collected. More would not help a reader, and a wrong file may have a million. */
export const MAX_ERRORS = 1000;
const LONGEST_EXCERPT = 500;
const LONGEST_MESSAGE = 1000;
const LONGEST_KEY = 200;

/** Such as `builders.full.steps[2]`. */
export function formatPath(path: Path): string {
  return path
    .map((part, index) =>
      typeof part === 'number' ? `[${part}]` : (index ? '.' : '') + clip(part, LONGEST_KEY),
    )
    .join('');
}

export function errorInLine(
  { file, text, line, offset }: { file: string; text: string; line: number; offset: number },
  path: Path,
  message: string,
): ConfigError {
  const start = offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
  // More text is read than is shown, so that a password is still masked if the excerpt cuts it short.
  const [written = ''] = text.slice(start, start + 10 * LONGEST_EXCERPT).split('\n', 1);
  // The mask is as wide as what it hides, so that the column still holds.
  const masked = withoutPasswords(written, (secret) => '*'.repeat(secret.length));
  return {
    file,
    line,
    column: offset - start + 1,
    path: formatPath(path),
    message: clip(message, LONGEST_MESSAGE),
    excerpt: masked.slice(0, LONGEST_EXCERPT),
  };
}

/** A parsed YAML file that can say where each of its values was written. */
export class YamlSource {
  readonly document: Document;
  readonly value: unknown;
  readonly syntaxErrors: ConfigError[];
  /** False if a syntax error leaves the structure in doubt, so that further errors would be noise. */
  readonly isReadable: boolean;
  private readonly lines = new LineCounter();

  constructor(
    private readonly file: string,
    readonly text: string,
  ) {
    this.document = parseYaml(text, this.lines).document;
    const { errors } = this.document;
    this.syntaxErrors = explainSyntaxErrors(errors, text, this.lines)
      .slice(0, MAX_ERRORS)
      .map(({ offset, message }) => this.errorAtOffset(offset, [], message));
    this.syntaxErrors.push(...this.silentLosses());
    this.isReadable = errors.every((error) => error.code === 'DUPLICATE_KEY');
    visit(this.document, {
      Scalar(_key, scalar) {
        // The source text is kept where conversion would change it, so that 3.10 and 007 do not become 3.1 and 7.
        const isConverted = typeof scalar.value === 'number' || typeof scalar.value === 'boolean';
        if (isConverted && String(scalar.value) !== scalar.source) scalar.value = scalar.source;
      },
    });
    try {
      // `parseYaml` has limited what aliases may stand for.
      this.value = this.isReadable ? this.document.toJS({ maxAliasCount: -1 }) : undefined;
    } catch {
      // Aliases are checked as the text is parsed, so only a merge can still fail.
      const message = '"<<" merges only mappings. Give it one, or the alias of one.';
      this.syntaxErrors.push(this.errorAtOffset(this.firstBadMerge(), [], message));
      this.isReadable = false;
    }
  }

  /** An error at the key or the value that the path leads to, or as near to it as the file goes. */
  errorAt(path: Path, part: 'key' | 'value', message: string): ConfigError {
    let found: Entry = { key: undefined, value: this.document.contents };
    let isExact = true;
    for (const segment of path) {
      const child = this.child(found.value, segment);
      isExact &&= child !== undefined;
      if (!child) break;
      found = child;
    }
    // A wrong mapping may fill a screen, so its key is the better place to point at.
    const node =
      part === 'value' && isExact && !isMap(found.value) ? found.value : (found.key ?? found.value);
    return this.errorAtOffset(isNode(node) ? (node.range?.[0] ?? 0) : 0, path, message);
  }

  /** Where a value is written, which for one that an alias or a merge brings in is under its anchor. */
  find(path: Path): Entry | undefined {
    const root: Entry = { key: undefined, value: this.document.contents };
    return path.reduce<Entry | undefined>(
      (found, segment) => found && this.child(found.value, segment),
      root,
    );
  }

  errorAtOffset(offset: number, path: Path, message: string): ConfigError {
    const line = Math.max(this.lines.linePos(offset).line, 1);
    return errorInLine({ file: this.file, text: this.text, line, offset }, path, message);
  }

  private child(parent: unknown, segment: string | number): Entry | undefined {
    const node = isAlias(parent) ? parent.resolve(this.document) : parent;
    if (isSeq(node))
      return segment in node.items ? { key: undefined, value: node.items[Number(segment)] } : undefined;
    // A lone item stands for a list of one.
    if (segment === 0) return { key: undefined, value: node };
    if (!isMap(node)) return undefined;
    const own = node.items.findLast(({ key }) => isScalar(key) && String(key.value) === String(segment));
    const merged = node.items
      .filter(({ key }) => isScalar(key) && key.source === '<<')
      .flatMap(({ value }) => (isSeq(value) ? value.items : [value]));
    return own ?? merged.map((source) => this.child(source, segment)).find(Boolean);
  }

  /** Errors for what is valid YAML, but would be dropped silently. */
  private silentLosses(): ConfigError[] {
    const errors: ConfigError[] = [];
    visit(this.document, {
      // Without its "!", `! grep TODO` or `!docs/**` means the opposite.
      Node: (_key, { tag, range }) => {
        if (!tag?.startsWith('!') || errors.length >= MAX_ERRORS) return;
        const message = `YAML reads "${tag}" as a tag. Quote the value.`;
        errors.push(this.errorAtOffset(this.text.lastIndexOf(tag, range?.[0]), [], message));
      },
      Pair: (_key, { key }) => {
        if (!isScalar(key) || key.value !== RESERVED_NAME || errors.length >= MAX_ERRORS) return;
        errors.push(this.errorAtOffset(key.range?.[0] ?? 0, [], `${RESERVED_NAME_MESSAGE}.`));
      },
    });
    return errors;
  }

  private firstBadMerge(): number {
    const resolved = (node: unknown): unknown => (isAlias(node) ? node.resolve(this.document) : node);
    const offsets: number[] = [];
    visit(this.document, {
      Pair(_key, { key, value }) {
        if (!isScalar(key) || key.source !== '<<') return;
        const merged = resolved(value);
        if (!(isSeq(merged) ? merged.items : [merged]).map(resolved).every(isMap))
          offsets.push(key.range?.[0] ?? 0);
      },
    });
    return offsets[0] ?? 0;
  }
}

interface Entry {
  key: unknown;
  value: unknown;
}
