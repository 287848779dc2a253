import { withoutPasswords } from '../../text/passwords.ts';
import { type Call, Untranslatable } from './call.ts';
import { type Draft, Entry, type Fields } from './draft.ts';

/** The options that say where a repository is, of which each type has one. */
const PLACES = ['url', 'baseUrl', 'cvsroot', 'p4base'];
const URL_CREDENTIALS = /^([\w+]+:\/\/|:pserver:)([^/:@]*)(?::(.*))?@/;

/** Buildbot describes a repository anew in each poller and step. Descriptions of one repository share an entry. */
export function repositoryFor(call: Call, given: Fields): { name: string; entry: Entry } {
  const { draft } = call;
  const { fields, password } = withoutCredentials(given);
  const found = [...draft.entries('repositories')].find(
    ([, entry]) => identityOf(entry.fields) === identityOf(fields),
  );
  const entry = found?.[1] ?? new Entry(call.object);
  const name = found?.[0] ?? draft.add('repositories', nameFor(fields), entry, { isNameFree: true });

  if (password !== undefined) {
    const placeholder = draft.secrets.keep(`${name}-password`, password, call.at);
    if (['svn', 'hg', 'bzr', 'cvs'].includes(String(fields.type))) fields.password ??= placeholder;
    else
      entry.say(
        'todo',
        `The password in its URL is taken out, and kept as ${placeholder}. A URL takes no secret: use SSH, or a credential helper of the client's own.`,
        call.at,
      );
  }
  for (const [key, value] of Object.entries(fields)) {
    const earlier = entry.fields[key];
    if (earlier === undefined) entry.set({ [key]: value });
    else if (
      value !== undefined &&
      !PLACES.includes(key) &&
      JSON.stringify(earlier) !== JSON.stringify(value)
    )
      call.say(
        'todo',
        `The ${key} that ${call.object.label} gives is not carried over: the repository "${name}" has another.`,
      );
  }
  return { name, entry };
}

/** Finds the repository for a step that takes its URL from the change. */
export function onlyRepository(draft: Draft, type: string): string {
  const [only, ...others] = [...draft.entries('repositories')].filter(
    ([, { fields }]) => fields.type === type,
  );
  if (only && others.length === 0) return only[0];
  throw new Untranslatable('its URL is known only in the build, and a checkout here names one repository');
}

export function repositoryAt(draft: Draft, url: string): string | undefined {
  const wanted = plainPlace(withoutCredentials({ url }).fields);
  return [...draft.entries('repositories')].find(([, { fields }]) => plainPlace(fields) === wanted)?.[0];
}

function withoutCredentials(given: Fields): { fields: Fields; password?: string } {
  const key = PLACES.find((place) => typeof given[place] === 'string') ?? 'url';
  const place = String(given[key]);
  const [whole, scheme = '', user = '', written] = URL_CREDENTIALS.exec(place) ?? [];
  const isTokenAlone = given.type === 'git' && withoutPasswords(place) !== place && user.length >= 20;
  if (whole === undefined || (written === undefined && !isTokenAlone)) return { fields: { ...given } };
  const keepsUser = written !== undefined && !/^https?:/.test(scheme);
  const hasUsername = !keepsUser && ['svn', 'hg', 'bzr'].includes(String(given.type));
  return {
    fields: {
      ...given,
      [key]: `${scheme}${keepsUser ? `${user}@` : ''}${place.slice(whole.length)}`,
      ...(hasUsername && { username: given.username ?? decoded(user) }),
    },
    password: decoded(written || user),
  };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function plainPlace(fields: Fields): string {
  return String(PLACES.map((key) => fields[key]).find(Boolean)).replace(/(\.git)?\/*$/, '');
}

function identityOf(fields: Fields): string {
  const { type, cvsmodule, version, p4port } = fields;
  return JSON.stringify([type, 'baseUrl' in fields, plainPlace(fields), cvsmodule, version, p4port]);
}

function nameFor(fields: Fields): string {
  const words = (typeof fields.cvsmodule === 'string' ? fields.cvsmodule : plainPlace(fields)).split(
    /[/\\:]/,
  );
  return words.findLast((word) => !/^(trunk|\.*)$/i.test(word)) ?? 'source';
}
