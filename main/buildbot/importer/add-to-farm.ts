import { versionOf } from '../../config/editing/outline.ts';
import { describeSections } from '../../config/editing/sections.ts';
import { InvalidConfig } from '../../config/invalid-config.ts';
import type { LiveConfig } from '../../config/live-config.ts';
import type { ImportedFarm } from '../../model/views/farm/buildbot.ts';
import { mergeFarmsTask } from './merge-farms.ts';

/** Gives an import whose text is the present farm.yaml with the imported entries added. Nothing is saved. */
export async function addToFarm(
  imported: ImportedFarm,
  config: Pick<LiveConfig, 'current' | 'errors' | 'text' | 'check'>,
): Promise<ImportedFarm> {
  if (config.errors.length > 0) throw new InvalidConfig(config.errors);
  const present = await config.text();
  const sections = describeSections(config.current.catalog);
  const { text, remarks } = await mergeFarmsTask.run(present, imported.text, sections);
  // An error may have been in a setting that is left out, or come only from the two farms together.
  const { errors } = await config.check(text);
  const notes = [
    ...errors.map(({ line, path, message }) => ({
      ...({ kind: 'error', file: 'farm.yaml', line } as const),
      message: path ? `${path}: ${message}` : message,
    })),
    ...imported.notes.filter(({ kind }) => kind !== 'error'),
  ];
  return { ...imported, text, notes, addedTo: { version: versionOf(present), remarks } };
}
