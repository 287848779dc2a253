import { createHash } from 'node:crypto';
import type { ConfigEntry, ConfigOutline, Place } from '../../model/views/farm/config.ts';
import type { Section } from '../../model/views/shape.ts';
import { referencesIn } from './references.ts';
import { asMapping, type Mapping, valueAt } from './values.ts';

/** The name of the pseudo-section that groups the sections without named entries, which one form edits together. */
export const GENERAL = 'general';

export function versionOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}

/** The names that the file may refer to, apart from those of its own entries. */
export interface Names {
  /** Each builder, with the entry whose matrix it comes from, or null. */
  readonly builders: readonly (readonly [name: string, group: string | null])[];
  readonly functions: string[];
  readonly storedSecrets: string[];
}

/** The file as the forms see it: each entry as written, and what refers to it. */
export function outlineOf(
  file: unknown,
  sections: Section[],
  { builders, functions, storedSecrets }: Names,
): ConfigOutline {
  const references = referencesIn(sections, file);
  const groups = new Map(builders);
  const entryOf = (kind: string, name: string): string => (kind === 'builder' && groups.get(name)) || name;
  const byTarget = Map.groupBy(references, ({ to, name }) => `${to}/${entryOf(to, name)}`);

  const entries = sections.flatMap(({ key, noun }) => {
    if (!noun) return [];
    const written = asMapping(valueAt(file, [key]));
    // A stored secret needs no entry in the file.
    const names = new Set([...Object.keys(written), ...(noun === 'secret' ? storedSecrets : [])]);
    return [...names].map((name) => {
      const users = (byTarget.get(`${noun}/${name}`) ?? []).map(({ path }) => placeOf(path, sections));
      const others = users.filter((user) => user.section !== key || user.name !== name);
      const usedBy = [
        ...new Map(others.map((user) => [`${user.section}/${user.name ?? ''}`, user])).values(),
      ];
      return entry({ section: key, name }, valueAt(written, [name]) ?? {}, usedBy);
    });
  });

  const names: Record<string, string[]> = { function: functions };
  for (const { key, noun } of sections) {
    if (noun) names[noun] = entries.flatMap(({ section, name }) => (section === key && name) || []);
  }
  names.builder = [...new Set(builders.flatMap(([name, group]) => [group ?? name, name]))];
  const settings = entry({ section: GENERAL, name: null }, settingsIn(file, sections), []);
  return { entries: [settings, ...entries], names, storedSecrets };
}

export function settingsIn(file: unknown, sections: Section[]): Mapping {
  const isSetting = (key: string): boolean =>
    sections.some((section) => section.key === key && !section.noun);
  return Object.fromEntries(Object.entries(asMapping(file)).filter(([key]) => isSetting(key)));
}

function entry(place: Place, value: unknown, usedBy: Place[]): ConfigEntry {
  return { ...place, value, version: versionOf(value), usedBy };
}

function placeOf([section, name]: readonly unknown[], sections: Section[]): Place {
  const isEntry = sections.some(({ key, noun }) => key === section && noun);
  return isEntry ? { section: String(section), name: String(name) } : { section: GENERAL, name: null };
}
