import { movedName, pipelineOfName } from '../../model/pipeline.ts';
import type { Rename } from '../../model/rename.ts';
import type { Section } from '../../model/views/shape.ts';
import { matrixBuilders } from '../reading/read-matrix.ts';
import { valueOf } from './edit.ts';
import { editInPlace, type ValueEdit } from './in-place.ts';
import { referencesIn, renamedText } from './references.ts';
import { asMapping, valueAt } from './values.ts';

/** Renames an entry and all that refers to it. That may rename the builders of a matrix too. */
export function renameEntry(
  text: string,
  section: string,
  rename: Rename,
  sections: Section[],
): { text: string; renames: Rename[] } {
  const key = { path: [section, rename.from], isKey: true, value: rename.to };
  const before = matricesIn(text);
  const renamed = editInPlace(text, [key, ...referrers(text, sections, [rename])]);

  const after = matricesIn(renamed);
  const builders = [...before].flatMap(([entry, names]) => {
    const newNames = after.get(section === 'builders' && entry === rename.from ? rename.to : entry) ?? [];
    return names
      .map((from, index) => ({ kind: 'builder', from, to: newNames[index] ?? from }))
      .filter(({ from, to }) => from !== to);
  });
  return {
    text: editInPlace(renamed, referrers(renamed, sections, builders)),
    renames: [rename, ...builders],
  };
}

function referrers(text: string, sections: Section[], renames: readonly Rename[]): ValueEdit[] {
  if (renames.length === 0) return [];
  return referencesIn(sections, valueOf(text)).flatMap((reference) => {
    const owner = reference.to === 'builder' ? pipelineOfName(reference.name) : undefined;
    const moved = renames.find(({ kind, from }) => kind === 'repository' && from === owner);
    if (moved) return [{ ...reference, value: movedName(reference.name, moved.to) }];
    const rename = renames.find(({ kind, from }) => kind === reference.to && from === reference.name);
    return rename ? [{ ...reference, value: renamedText(reference, rename.to) }] : [];
  });
}

/** The builders of each entry's matrix. */
function matricesIn(text: string): Map<string, string[]> {
  const entries = Object.entries(asMapping(valueAt(valueOf(text), ['builders'])));
  return new Map(entries.map(([entry, value]) => [entry, matrixBuilders(entry, value)]));
}
