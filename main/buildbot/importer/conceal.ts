import { withoutPasswords } from '../../text/passwords.ts';
import { type Draft, Entry, SECTIONS } from './draft.ts';

/** The options in which `%(secret:name)s` is filled in, and where a password may hide. */
const TEMPLATED = [
  'command',
  'env',
  'configure',
  'configureEnv',
  'configureFlags',
  'compile',
  'test',
  'description',
  'descriptionDone',
];

/** Takes the passwords out of commands and URLs. Call it last, when all passwords are known. */
export function concealPasswords(draft: Draft): void {
  const all = new Set([draft.general]);
  for (const section of SECTIONS) for (const entry of draft.entries(section).values()) all.add(entry);
  // A set's iterator also visits the steps that are added meanwhile.
  for (const entry of all) {
    for (const [key, value] of Object.entries(entry.fields)) {
      const inner = [value].flat().filter((item) => item instanceof Entry);
      for (const step of inner) all.add(step);
      if (inner.length > 0) continue;
      const isTemplated = TEMPLATED.includes(key) && !(key === 'description' && 'workers' in entry.fields);
      entry.fields[key] = isTemplated
        ? draft.secrets.conceal(value, entry.source.at)
        : masked(value, entry, key);
    }
  }
}

function masked(value: unknown, entry: Entry, key: string): unknown {
  return JSON.parse(JSON.stringify(value), (_name, item: unknown) => {
    // A user's name alone is no password.
    if (typeof item !== 'string' || !/:\/\/[^/\s@]*:[^\s]*@/.test(item) || withoutPasswords(item) === item)
      return item;
    entry.say('todo', `The password in a URL in "${key}" is taken out, since that option takes no secret.`);
    return withoutPasswords(item);
  });
}
