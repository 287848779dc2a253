import { looksLikeCredential } from '../../../agent/protocol/masking/policy.ts';
import { type Call, type Convert, Untranslatable } from './call.ts';
import type { Section } from './draft.ts';
import { type Fields, given } from './draft.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';

const PYTHON_IGNORECASE = 2;
const UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
] as const;

/** The error for a value of the wrong type. It never quotes the value, which may be a password. */
export function unexpected(value: Value, wanted: string): Untranslatable {
  if (isObject(value, 'function', 'renderer', 'withArgs'))
    return new Untranslatable('it is a Python function');
  if (isObject(value, 'operator', 'Transform'))
    return new Untranslatable('it is worked out by Python in each build');
  return new Untranslatable(
    `Headrace takes ${wanted} there${isObject(value) ? `, not this ${value.label}` : ''}`,
  );
}

export function text(value: Value): string {
  if (typeof value === 'string' || typeof value === 'number') return String(value);
  throw unexpected(value, 'plain text');
}

export function flag(value: Value): boolean {
  if (typeof value === 'boolean' || typeof value === 'number') return Boolean(value);
  throw unexpected(value, 'true or false');
}

export function number(value: Value): number {
  if (typeof value === 'number') return value;
  throw unexpected(value, 'a number');
}

export function duration(value: Value): string {
  const seconds = number(value);
  const [unit, size] = UNITS.find(([, each]) => seconds > 0 && seconds % each === 0) ?? ['s', 1];
  return `${seconds / size}${unit}`;
}

export function object(value: Value): PythonObject {
  if (isObject(value)) return value;
  throw unexpected(value, "one of Buildbot's objects");
}

/** One item stands for a list of one, and inner lists are flattened. */
export function listOf<Item>(item: Convert<Item>): Convert<Item[]> {
  const flatten = (value: Value): Value[] => {
    if (isObject(value, 'FlattenList')) return flatten(value.args[0] ?? []);
    return Array.isArray(value) ? value.flatMap(flatten) : [value];
  };
  return (value, call) => flatten(value).map((each) => item(each, call));
}

export const texts = listOf(text);

/** Converts each value of a dictionary. A value that cannot be converted gets a note, and is left out. */
export function mappingOf<Item>(
  item: (value: Value, call: Call, key: string) => Item,
): Convert<Record<string, Item>> {
  return (value, call) => {
    if (!isObject(value, 'dict')) throw unexpected(value, 'a dictionary');
    const items = [...value.named].flatMap(([key, { at, value: each }]): [string, Item][] => {
      try {
        return [[key, item(each, call, key)]];
      } catch (error) {
        if (!(error instanceof Untranslatable)) throw error;
        call.entry.say('todo', `'${key}' is not carried over: ${error.message}.`, at);
        return [];
      }
    });
    return Object.fromEntries(items);
  };
}

/** A path or a switch, as in SSH_KEY=/etc/key or USE_TOKEN=1, is no password. */
export function isPassword(name: string, value: Value): value is string {
  if (typeof value !== 'string' || !looksLikeCredential(name)) return false;
  return !/^([/~]|\.\.?\/|\$\{|(\d|true|false|yes|no)?\s*$)/i.test(value);
}

/** A property cannot hold a secret, since builds show their properties. */
export function rejectPassword(name: string, value: Value, call: Call): void {
  if (!isPassword(name, value)) return;
  const placeholder = call.draft.secrets.keep(name, value, call.at);
  throw new Untranslatable(`a property is shown to all, so write ${placeholder} where "${name}" is used`);
}

export const properties = mappingOf((value, call, key) => {
  rejectPassword(key, value, call);
  if (typeof value !== 'object') return value;
  if (value === null) return '';
  throw unexpected(value, 'text, a number, true or false');
});

/** Converts references to other entries. A name that the farm lacks gets a note. */
export function namesIn(section: Section): Convert<string[]> {
  return (value, call) =>
    texts(value, call).flatMap((original) => {
      const name = call.draft.nameOf(section, original);
      if (name === undefined)
        call.say(
          'todo',
          `${JSON.stringify(original)} is left out here, since it is not among the ${section}.`,
        );
      return name ?? [];
    });
}

/** A regular expression in JavaScript's syntax, with "(?i)" in front to ignore case. */
export function pattern(value: Value): string {
  const [source = null, flags = 0] = isObject(value, 'regex') ? value.args : [value];
  const written = text(source).replaceAll('(?P<', '(?<');
  return number(flags) & PYTHON_IGNORECASE && !written.startsWith('(?i)') ? `(?i)${written}` : written;
}

/** Twisted's "tcp:8010:interface=127.0.0.1", or a port alone, which listens on every interface. */
export function listenAddress(value: Value): string {
  const [, port, host = '0.0.0.0'] =
    /^(?:tcp:(?:port=)?)?(\d+)(?::interface=([\w.-]+))?$/.exec(text(value)) ?? [];
  if (port === undefined) throw new Untranslatable('only a TCP port can be. See "web" for HTTPS and proxies');
  return `${host}:${port}`;
}

/** The `properties` of a builder or a worker, together with its `defaultProperties`. */
export function ownProperties(call: Call): Fields | undefined {
  const defaults = given({ ...call.get('defaultProperties', properties) });
  if (defaults)
    call.say(
      'todo',
      'Its defaultProperties are now properties, which a scheduler cannot override. Move any that one sets to the top-level "properties".',
    );
  return given({ ...defaults, ...call.get('properties', properties) });
}
