import { isDeepStrictEqual } from 'node:util';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Rename } from '../../model/rename.ts';
import type { ConfigEdit, ConfigEntry, ConfigOutline } from '../../model/views/farm/config.ts';
import type { Section } from '../../model/views/shape.ts';
import { copyEntry, type Edited, setValue, valueOf } from './edit.ts';
import { nameRepository } from './name-repository.ts';
import { GENERAL, settingsIn } from './outline.ts';
import { BadName } from './preview.ts';
import { renameEntry } from './rename.ts';
import { asMapping, valueAt } from './values.ts';

/** The file's text after an edit from a form. */
export interface AppliedEdit extends Edited {
  readonly renames: Rename[];
  /** Describes the edit in the list of versions. */
  readonly note: string;
}

/** Refuses to delete an entry that is in use, or to give one a name that it cannot have. */
export function checkEdit(edit: ConfigEdit, outline: ConfigOutline, sections: Section[]): void {
  const { section, name, value, replaces } = edit;
  if (section === GENERAL || name === null) return;
  const noun = nounOf(section, sections);
  if (value === undefined) checkUnused(findEntry(outline, section, name));
  else if (replaces?.name !== name) BadName.check(name, noun, outline.names[noun]?.includes(name) === true);
}

export function applyEdit(text: string, edit: ConfigEdit, sections: Section[]): AppliedEdit {
  const { section, name, value, replaces, copyOf } = edit;
  if (section === GENERAL)
    return { ...withSettings(text, value, sections), renames: [], note: 'Edited the general settings' };
  const noun = nounOf(section, sections);
  if (name === null) throw new UserError('invalid', `Give the ${noun} a name.`);

  if (value === undefined) {
    const isWritten = valueAt(valueOf(text), [section, name]) !== undefined;
    const edited = isWritten ? setValue(text, [section, name], undefined) : { text, alsoChanges: [] };
    return { ...edited, renames: [], note: `Deleted the ${noun} ${name}` };
  }

  if (!replaces?.name) {
    const named = noun === 'repository' ? nameRepository(text, sections) : text;
    const prepared = copyOf === undefined ? named : copyEntry(named, section, copyOf, name);
    return { ...setValue(prepared, [section, name], value), renames: [], note: `Added the ${noun} ${name}` };
  }

  const from = replaces.name;
  const edited = setValue(text, [section, from], value);
  if (from === name) return { ...edited, renames: [], note: `Edited the ${noun} ${name}` };
  const renamed = renameEntry(edited.text, section, { kind: noun, from, to: name }, sections);
  return { ...edited, ...renamed, note: `Renamed the ${noun} ${from} to ${name}` };
}

export function findEntry(
  outline: ConfigOutline,
  section: string,
  name: string | null,
): ConfigEntry | undefined {
  return outline.entries.find((entry) => entry.section === section && entry.name === name);
}

export function nounOf(section: string, sections: Section[]): string {
  const noun = sections.find(({ key }) => key === section)?.noun;
  if (noun) return noun;
  const known = sections.filter((each) => each.noun).map(({ key }) => key);
  throw new UserError('missing', noSuch('section', section, [GENERAL, ...known]));
}

function checkUnused(entry: ConfigEntry | undefined): void {
  if (!entry?.usedBy.length) return;
  const users = entry.usedBy.map(({ section, name }) => (name === null ? section : `${section}.${name}`));
  throw new UserError(
    'conflict',
    `"${entry.name ?? ''}" is used by ${users.join(', ')}. Take it out there first.`,
  );
}

function withSettings(text: string, value: unknown, sections: Section[]): Edited {
  const [before, after] = [settingsIn(valueOf(text), sections), settingsIn(asMapping(value), sections)];
  return Object.keys({ ...before, ...after })
    .filter((key) => !isDeepStrictEqual(before[key], after[key]))
    .reduce<Edited>(
      (sofar, key) => {
        const edited = setValue(sofar.text, [key], after[key]);
        return { text: edited.text, alsoChanges: [...sofar.alsoChanges, ...edited.alsoChanges] };
      },
      { text, alsoChanges: [] },
    );
}
