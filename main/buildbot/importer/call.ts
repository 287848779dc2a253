import type { ImportNote } from '../../model/views/farm/buildbot.ts';
import { type Draft, Entry, type Section } from './draft.ts';
import { isObject, type Origin, type PythonObject, type Value } from './recording.ts';

/** A part of master.cfg that farm.yaml cannot express. The message completes "… is not carried over: ". */
export class Untranslatable extends Error {}

export type Convert<Result> = (value: Value, call: Call) => Result;

/** Methods that need no warning, since the recorder has captured all that they do. */
const HARMLESS_CODE = ['addFactoryArguments', 'access', 'getConfigDict'];

/** Buildbot renamed its slaves to workers, and both spellings mean the same here. */
export function withWorkerSpelling(name: string): string {
  return name.replaceAll('slave', 'worker').replaceAll(/(Build)?Slave/g, 'Worker');
}

/** The arguments of one recorded call. It remembers which were read, so that `finish` can list all others. */
export class Call {
  private readonly unread = new Map<string, { written: string; at: Origin; value: Value }>();
  /** The argument that is being converted. */
  private current: { written: string; at: Origin } | undefined;

  /** `positions` names the positional arguments, in order. */
  constructor(
    readonly draft: Draft,
    readonly object: PythonObject,
    positions: readonly string[] = [],
    readonly entry: Entry = new Entry(object),
  ) {
    for (const [written, item] of object.named)
      this.unread.set(withWorkerSpelling(written), { written, ...item });
    for (const [index, value] of object.args.entries()) {
      const written = positions[index] ?? `argument ${index + 1}`;
      this.unread.set(written, { written, at: object.at, value });
    }
  }

  get kind(): string {
    return withWorkerSpelling(this.object.kind);
  }

  get at(): Origin {
    return this.current?.at ?? this.object.at;
  }

  /** Opens a call that is an argument of this one. By default its notes go to the same entry. */
  inner(object: PythonObject, positions?: readonly string[], entry = this.entry): Call {
    return new Call(this.draft, object, positions, entry);
  }

  /** An argument, without marking it as read. Undefined if it is absent or already read, and null if it is None. */
  peek(name: string): Value | undefined {
    return this.unread.get(name)?.value;
  }

  /** Converts the first of these arguments that is given. If that fails, it adds a note and gives undefined. */
  get<Result>(names: string | string[], convert: Convert<Result>): Result | undefined {
    return this.read(names, (value) => {
      try {
        return convert(value, this);
      } catch (error) {
        if (!(error instanceof Untranslatable)) throw error;
        this.say('todo', `${this.subject} is not carried over: ${error.message}.`);
        return undefined;
      }
    });
  }

  /** Converts an argument without which the whole call is untranslatable. */
  need<Result>(names: string | string[], convert: Convert<Result>): Result {
    const result = this.read(names, (value) => {
      try {
        return convert(value, this);
      } catch (error) {
        if (!(error instanceof Untranslatable)) throw error;
        throw new Untranslatable(`as for its ${this.current?.written ?? ''}, ${error.message}`);
      }
    });
    if (result === undefined) throw new Untranslatable(`it has no ${[names].flat()[0] ?? ''}`);
    return result;
  }

  /** Adds a note for each of these arguments, which farm.yaml has no option for. `reason` is a whole sentence. */
  leaveOut(kind: ImportNote['kind'], names: string[], reason: string): void {
    for (const name of names) {
      this.read(name, (value) => {
        if (isEmpty(value)) return;
        if (typeof value === 'string' && /passw/i.test(name)) this.draft.secrets.watchFor(value);
        this.say(
          kind,
          `${this.subject} is ${kind === 'note' ? 'not needed' : 'not carried over'}. ${reason}`,
        );
      });
    }
  }

  say(kind: ImportNote['kind'], message: string): void {
    this.entry.say(kind, message, this.at);
  }

  /** Adds a note for each argument that has not been read, and for any Python code of a subclass. */
  finish(): void {
    for (const name of [...this.unread.keys()]) {
      this.read(name, (value) => {
        if (!Array.isArray(value) || value.length > 0)
          this.say(
            'todo',
            `${this.subject} is not carried over: ${isObject(value, 'function') ? 'it is a Python function' : 'Headrace has no such option'}.`,
          );
      });
    }
    const code = this.object.code.filter((method) => !HARMLESS_CODE.includes(method));
    if (code.length > 0)
      this.say(
        'todo',
        `The Python code of ${this.object.label} (${code.join(', ')}) is not carried over. It acts as a plain ${this.object.kind}; a plugin can do the rest.`,
      );
  }

  private get subject(): string {
    const written = this.current?.written ?? '';
    if (this.object.kind !== 'dict') return `${written} of ${this.object.label}`;
    return this.object.at === this.draft.general.source.at ? `c['${written}']` : `'${written}'`;
  }

  private read<Result>(names: string | string[], use: (value: Value) => Result): Result | undefined {
    for (const name of [names].flat()) {
      const argument = this.unread.get(name);
      this.unread.delete(name);
      if (!argument || argument.value === null) continue;
      const outer = this.current;
      this.current = argument;
      try {
        return use(argument.value);
      } finally {
        this.current = outer;
      }
    }
    return undefined;
  }
}

function isEmpty(value: Value): boolean {
  return Array.isArray(value) ? value.length === 0 : isObject(value, 'dict') && value.named.size === 0;
}

/** Runs a translation. If it throws `Untranslatable`, a note is added at the head of the section. */
export function attempt<Result>(
  draft: Draft,
  section: Section,
  object: PythonObject,
  translate: () => Result,
): Result | undefined {
  try {
    return translate();
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    const label = object.kind === 'dict' ? 'This entry' : object.label;
    draft.head(section).say('todo', `${label} is not carried over: ${error.message}.`, object.at);
    return undefined;
  }
}

/** How one Buildbot class is translated. */
export interface Rule<Result = void> {
  /** The names of its positional arguments. */
  readonly positions?: readonly string[];
  readonly translate: (call: Call) => Result;
}

export type Rules<Result = void> = Readonly<Record<string, Rule<Result>>>;

export function ruleFor<Found>(rules: Readonly<Record<string, Found>>, object: PythonObject): Found {
  const kind = withWorkerSpelling(object.kind);
  const rule = Object.hasOwn(rules, kind) ? rules[kind] : undefined;
  if (rule) return rule;
  const isOwn = object.label !== object.kind;
  throw new Untranslatable(
    isOwn ? 'it is your own Python code, which a plugin can replace' : 'Headrace has nothing of its kind',
  );
}

/** The rule for a Buildbot class that Headrace has no counterpart of. */
export function unsupported(reason: string): Rule<never> {
  return {
    translate() {
      throw new Untranslatable(reason);
    },
  };
}
