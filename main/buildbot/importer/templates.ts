import { type Call, type Convert, Untranslatable } from './call.ts';
import { Entry } from './draft.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';
import { isPassword, listOf, mappingOf, rejectPassword, text, unexpected } from './values.ts';

const ALWAYS_SET = [
  'builddir',
  'buildername',
  'buildnumber',
  'workername',
  'scheduler',
  'reason',
  'owner',
  'branch',
  'revision',
];
const SET_ONLY_BY_BUILDBOT = ['workdir', 'basedir', 'repository', 'project', 'codebase', 'owners'];
/** Maps Buildbot's placeholder operators to those of farm.yaml, where they differ. */
const OPERATORS: Record<string, string> = { '~': '-', '?': '+', '#?': '?' };
const FORMAT = /%(?:\(((?:[^()]|\([^()]*\))*)\))?(.?)/gs;

type Part = string | { placeholder: string };

/** Text, `WithProperties`, `Interpolate`, `Property` or `Secret`, in the placeholders of farm.yaml. */
export function template(value: Value, call: Call): string {
  const merged = partsOf(value, call).reduce<Part[]>((parts, part) => {
    const last = parts.at(-1);
    return typeof part === 'string' && typeof last === 'string'
      ? parts.with(-1, last + part)
      : [...parts, part];
  }, []);
  return merged
    .map((part, index) => {
      if (typeof part !== 'string') return `%(${part.placeholder})s`;
      const escaped = part.replaceAll('%(', '%%(');
      // A "%" would escape the placeholder after it, so a placeholder that is always set supplies it.
      return index < merged.length - 1 ? escaped.replace(/%+$/, '%(buildername:+$&)s') : escaped;
    })
    .join('');
}

export const templates = listOf(template);

export function command(value: Value, call: Call): string | string[] {
  if (Array.isArray(value) || isObject(value, 'FlattenList')) return templates(value, call);
  const line = template(value, call);
  const names = [...line.matchAll(/(?<!%)%\(([^:)]+)(?!:[+?])[:)]/g)].map(([, name = '']) => name);
  const own = names.find((name) => ![...ALWAYS_SET, 'got_revision', 'secret'].includes(name));
  if (own)
    call.say(
      'note',
      `The shell gets the property "${own}" as one word. If it holds several, put "eval" before the command.`,
    );
  return line;
}

export const environment = mappingOf((value, call, name) => {
  if (value === null) return null;
  if (isPassword(name, value)) return call.draft.secrets.keep(name, value, call.at);
  return Array.isArray(value) ? templates(value, call) : template(value, call);
});

/** Converts the value that a step gives to a property. */
export function propertyValue(value: Value, call: Call, name: string): string {
  rejectPassword(name, value, call);
  return typeof value === 'boolean' ? String(value) : template(value, call);
}

/** Makes a secret of a password. */
export function secret(name: string): Convert<string | undefined> {
  return (value, call) => {
    if (isObject(value)) return template(value, call);
    return text(value).trim() === '' ? undefined : call.draft.secrets.keep(name, text(value), call.at);
  };
}

export function propertyName(name: string): string {
  return name === 'slavename' ? 'workername' : name;
}

function partsOf(value: Value, call: Call, depth = 0): Part[] {
  if (typeof value === 'string' || typeof value === 'number') return [String(value)];
  if (!isObject(value) || depth > 20) throw unexpected(value, 'text');
  const first =
    value.args[0] ?? value.named.get(value.kind === 'Property' ? 'key' : 'fmtstring')?.value ?? null;
  switch (value.kind) {
    case 'WithProperties':
      return format(text(first), (key, index) => {
        if (key === undefined) return [property(text(value.args[index + 1] ?? null), call, 'required')];
        if (value.named.has(key)) throw new Untranslatable(`a Python function supplies %(${key})s`);
        return [property(key, call, 'required')];
      });
    case 'Interpolate':
      return format(text(first), (key, index) =>
        key === undefined
          ? partsOf(value.args[index + 1] ?? null, call, depth + 1)
          : interpolated(key, value, call, depth),
      );
    case 'Property': {
      const fallback = value.args[1] ?? value.named.get('default')?.value ?? null;
      const written = typeof fallback === 'boolean' ? String(fallback) : fallback;
      return [
        property(written === null ? text(first) : `${text(first)}:-${text(written)}`, call, 'optional'),
      ];
    }
    case 'Secret':
      return [providedSecret(text(first), call)];
    default:
      throw unexpected(value, 'text');
  }
}

/** Python's `%` operator. */
function format(written: string, fill: (key: string | undefined, index: number) => Part[]): Part[] {
  const parts: Part[] = [];
  let end = 0;
  let position = 0;
  for (const { 0: whole, 1: key, 2: type = '', index } of written.matchAll(FORMAT)) {
    parts.push(written.slice(end, index));
    end = index + whole.length;
    if (whole === '%%') parts.push('%');
    else if (/^[sdi]$/.test(type)) parts.push(...fill(key, key === undefined ? position++ : 0));
    else throw new Untranslatable('it uses a format other than %s and %d');
  }
  return [...parts, written.slice(end)].filter((part) => part !== '');
}

function interpolated(key: string, source: PythonObject, call: Call, depth: number): Part[] {
  const [, selector, rest = ''] = /^(\w+):(.*)$/s.exec(key) ?? [];
  if (selector === 'prop') return [property(rest, call, 'optional')];
  if (selector === 'secret') return [providedSecret(rest, call)];
  if (selector === 'src' && /^:(branch|revision)(:|$)/.test(rest))
    return [property(rest.slice(1), call, 'optional')];
  const given = selector === 'kw' ? source.named.get(rest) : undefined;
  if (given) return partsOf(given.value, call, depth + 1);
  throw new Untranslatable(`Headrace has no placeholder like %(${key})s`);
}

/** An unset property is empty in `Interpolate`, and an error in `WithProperties`, as it is here. */
function property(written: string, call: Call, unset: 'required' | 'optional'): Part {
  const [, original = '', operator, given = ''] = /^([^\s:()]+)(?::(#?\?|[-~+])(.*))?$/s.exec(written) ?? [];
  const name = propertyName(original);
  const [ifSet = '', ifUnset = ''] = operator?.endsWith('?')
    ? given.slice(1).split(given.charAt(0))
    : [given];
  if (name === '' || ifUnset !== '' || /%\(|\)s/.test(ifSet))
    throw new Untranslatable(`Headrace has no placeholder like the one for "${written.split(':')[0] ?? ''}"`);
  if (SET_ONLY_BY_BUILDBOT.includes(name)) {
    // The placeholder gets no empty default, which would turn "rm -rf %(basedir)s/lib" into "rm -rf /lib".
    call.say(
      'todo',
      `Headrace does not set the property "${name}". Give it under "properties", or write its value here.`,
    );
    if (operator === undefined) return { placeholder: name };
  }
  if (operator !== undefined)
    return { placeholder: `${name}:${OPERATORS[operator] ?? operator}${ifSet.replaceAll('%%', '%')}` };
  return {
    placeholder: unset === 'required' || [...ALWAYS_SET, 'got_revision'].includes(name) ? name : `${name}:-`,
  };
}

/** The placeholder for a secret that Buildbot gets from its `secretsProviders`. */
function providedSecret(original: string, { draft, at }: Call): Part {
  const name =
    draft.nameOf('secrets', original) ?? draft.add('secrets', original, new Entry({ label: 'Secret', at }));
  draft.providedSecrets.set(name, original);
  return { placeholder: `secret:${name}` };
}
