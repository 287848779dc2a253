import type { z } from 'zod';
import { sliced } from '../../concurrency/sliced.ts';
import { describeValue, explainIssue } from '../../errors/explain-issue.ts';
import { noSuch, suggest } from '../../errors/nearest-name.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { Meaning, Referable } from '../../model/options.ts';
import { hasPlaceholders, secretsIn } from '../../model/template.ts';
import { MAX_ERRORS, type Path } from '../yaml/yaml-source.ts';
import { isMapping, keysOf, takesKey, walk } from './schema-walk.ts';

/** An entry with a `type`: the options that all its kind share, and those of its type. */
export interface TypedEntry<Shared, Type> {
  readonly typeName: string;
  readonly type: Type;
  readonly shared: Shared;
  readonly options: unknown;
  readonly optionsAsWritten: Record<string, unknown>;
}

/** The most values in one entry or step, since each is checked in one turn of the event loop. */
const MAX_VALUES_IN_ENTRY = 20_000;

/** An error or a warning about the value that a path leads to, or about its key. */
export interface Issue {
  readonly path: Path;
  readonly message: string;
  readonly part?: 'key' | 'value';
}

/** Reads parts of a file against schemas, and collects what is wrong with them. */
export class Reader {
  readonly issues: Issue[] = [];
  /** Each name of another entry that was read, with its place. */
  readonly references: { path: Path; name: string; to: Referable }[] = [];
  private readonly stepOrigins = new Map<string, Path[]>();

  /** Whether the limit on issues is reached, so that further ones are dropped. */
  get isFull(): boolean {
    return this.issues.length >= MAX_ERRORS;
  }

  report(path: Path, message: string, part: 'key' | 'value' = 'value'): void {
    if (!this.isFull) this.issues.push(this.asWritten({ path, message, part }));
  }

  /** Makes an issue's message a sentence, and points its path at where its subject is written in the file. */
  asWritten({ path, message, part }: Issue): Issue {
    const [section, builder, option, index, ...rest] = path;
    const isInStep = section === 'builders' && option === 'steps';
    const origin = isInStep ? this.stepOrigins.get(String(builder))?.[Number(index)] : undefined;
    const sentence = revealInvisible(/[.?]$/.test(message) ? message : `${message}.`);
    return { path: origin ? [...origin, ...rest] : path, message: sentence, part };
  }

  /**
   * Records where each of a builder's steps comes from, since a factory's steps have no place of their own in the
   * file.
   */
  redirectSteps(builder: string, origins: Path[]): void {
    this.stepOrigins.set(builder, origins);
  }

  /** Whether an entry, a step or a section of settings is small enough to be read. If not, it reports an issue. */
  fits(value: unknown, path: Path): boolean {
    if (countValues(value, MAX_VALUES_IN_ENTRY) <= MAX_VALUES_IN_ENTRY) return true;
    const limit = MAX_VALUES_IN_ENTRY.toLocaleString('en');
    this.report(path, `this holds more than the limit of ${limit} values. Split it`, 'key');
    return false;
  }

  read<Value>(schema: z.ZodType<Value>, value: unknown, path: Path): Value | undefined {
    return this.parse(schema, this.inspect(schema, value, path), path);
  }

  readTyped<Shared, Type extends { options: z.ZodType }>(
    kind: {
      noun: string;
      shared: z.ZodType<Shared>;
      types: Readonly<Record<string, Type>>;
      fallback?: string;
      overridable?: readonly string[];
    },
    value: unknown,
    path: Path,
  ): TypedEntry<Shared, Type> | undefined {
    if (!isMapping(value)) {
      this.report(
        path,
        `expected a mapping of the ${kind.noun}'s options, but found ${describeValue(value)}`,
      );
      return undefined;
    }
    const { type: written = kind.fallback, ...rest } = value;
    const typeName = typeof written === 'string' ? written : '';
    const type = Object.hasOwn(kind.types, typeName) ? kind.types[typeName] : undefined;
    const own = kind.overridable?.filter((key) => type && takesKey(type.options, key)) ?? [];
    const sharedKeys = keysOf(kind.shared).filter((key) => !own.includes(key));
    const part = (isShared: boolean): unknown =>
      Object.fromEntries(Object.entries(rest).filter(([key]) => sharedKeys.includes(key) === isShared));
    const shared = this.read(kind.shared, part(true), path);

    if (!type) {
      const names = Object.keys(kind.types);
      if (typeName) this.report([...path, 'type'], noSuch(`${kind.noun} type`, typeName, names));
      else this.report(path, `"type" is missing. Choose from ${names.join(', ')}`, 'key');
      return undefined;
    }
    const asWritten = this.inspect(type.options, part(false), path, ['type', ...sharedKeys]);
    const options = this.parse(type.options, asWritten, path);
    if (shared === undefined || options === undefined || !isMapping(asWritten)) return undefined;
    return { typeName, type, shared, options, optionsAsWritten: asWritten };
  }

  /**
   * Reports references to unknown names. Call it last, with every name that the file defines, even in invalid
   * entries.
   */
  async checkReferences(names: Record<Referable, ReadonlySet<string>>): Promise<void> {
    const unknown = this.references.filter(({ name, to }) => !names[to].has(name));
    for await (const { path, name, to } of sliced(unknown.slice(0, MAX_ERRORS))) {
      this.report(path, noSuch(to, name, names[to]));
    }
  }

  private inspect(schema: z.ZodType, value: unknown, path: Path, alsoKnown: string[] = []): unknown {
    return walk(schema, value, path, {
      unknownKey: (at, key, known) => {
        if (this.isFull) return;
        const choices = at.length === path.length + 1 ? [...known, ...alsoKnown] : known;
        this.report(at, `${JSON.stringify(key)} is not an option here. ${suggest(key, choices)}`, 'key');
      },
      marked: (at, text, meaning) => this.checkMarked(at, text, meaning),
    });
  }

  private checkMarked(path: Path, text: string, meaning: Meaning): void {
    if (meaning.kind === 'reference' || (meaning.kind === 'templated reference' && !hasPlaceholders(text))) {
      this.references.push({ path, name: text, to: meaning.to });
      return;
    }
    try {
      for (const name of secretsIn(text)) {
        if (meaning.kind === 'template') this.references.push({ path, name, to: 'secret' });
        else this.report(path, "a secret cannot be used here. Use it in a step's own options");
      }
    } catch (error) {
      this.report(path, messageOf(error));
    }
  }

  private parse<Value>(schema: z.ZodType<Value>, value: unknown, path: Path): Value | undefined {
    const parsed = schema.safeParse(value, { error: explainIssue });
    for (const issue of parsed.error?.issues ?? []) {
      const at = [...path, ...issue.path.map((part) => (typeof part === 'number' ? part : String(part)))];
      if (issue.code === 'invalid_key') this.report(at, issue.issues[0]?.message ?? issue.message, 'key');
      else this.report(at, issue.message);
    }
    return parsed.data;
  }
}

/** Counts the values in a tree, and stops soon after `most`. */
function countValues(value: unknown, most: number): number {
  if (typeof value !== 'object' || value === null) return 1;
  let count = 1;
  for (const item of Object.values(value)) {
    count += countValues(item, most - count);
    if (count > most) break;
  }
  return count;
}

/** Text copied from a web page holds no-break spaces and the like, which look right and are not. */
function revealInvisible(text: string): string {
  const codeOf = (character: string): string =>
    (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return text.replace(/(?! )[\p{Zs}\p{Cf}]/gu, (character) => `<U+${codeOf(character)}>`);
}
