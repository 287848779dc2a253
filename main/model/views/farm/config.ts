import { z } from 'zod';
import { configError } from './farm.ts';
import { time } from '../fields.ts';

const version = z.string().describe('Send it back with a save, which is refused if it is out of date.');

export const configText = z.object({ text: z.string(), version }).meta({ id: 'ConfigText' });
export type ConfigText = z.infer<typeof configText>;

export const configVersion = z
  .object({ id: z.int(), savedAt: time, note: z.string().describe('What made it.') })
  .meta({ id: 'ConfigVersion' });
export type ConfigVersion = z.infer<typeof configVersion>;

export const place = z.object({
  section: z.string(),
  name: z.string().nullable().describe('Null with the section `general`, which is all that has no entries.'),
});
export type Place = z.infer<typeof place>;

const configEntry = place.extend({ value: z.unknown(), version, usedBy: z.array(place) });
export type ConfigEntry = z.infer<typeof configEntry>;

export const configOutline = z
  .object({
    entries: z.array(configEntry),
    names: z.record(z.string(), z.array(z.string())).describe('What a reference of each kind may name.'),
    storedSecrets: z.array(z.string()).describe('The secrets that have a stored value.'),
  })
  .meta({ id: 'ConfigOutline' });
export type ConfigOutline = z.infer<typeof configOutline>;

export const configEdit = z
  .strictObject({
    ...place.shape,
    value: z.unknown().optional().describe('Left out, the entry is deleted.'),
    replaces: z
      .strictObject({ name: place.shape.name, version })
      .optional()
      .describe('The entry as it was read. Another name renames it. Left out, the entry is new.'),
    copyOf: z.string().optional().describe('The entry whose comments and layout a new one takes.'),
    alsoChanges: z.array(z.string()).optional().describe('Consent to what the preview listed.'),
  })
  .meta({ id: 'ConfigEdit' });
export type ConfigEdit = z.infer<typeof configEdit>;

const warnings = z
  .array(configError)
  .describe('What is allowed but probably a mistake. Empty while there are errors.');

const removal = z.object({ section: z.string(), names: z.array(z.string()) });
export type Removal = z.infer<typeof removal>;

export const configCheck = z
  .object({
    items: z.array(configError).describe('The errors.'),
    next: z.null(),
    warnings,
    removes: z.array(removal).describe('What the farm has and the text lacks. Empty while there are errors.'),
  })
  .meta({ id: 'ConfigCheck' });
export type ConfigCheck = z.infer<typeof configCheck>;

export const editPreview = z
  .object({
    before: z.string(),
    after: z.string(),
    errors: z.array(configError),
    warnings,
    refusal: z
      .object({ message: z.string(), isAboutName: z.boolean() })
      .nullable()
      .describe('Why the edit cannot be made at all.'),
    alsoChanges: z.array(z.string()).describe('Other entries that share the edited part through an anchor.'),
    oldHistoryName: z
      .string()
      .optional()
      .describe(
        'For a project that has the name of a deleted one: where `history: new` moves the old builds.',
      ),
  })
  .meta({ id: 'EditPreview' });
export type EditPreview = z.infer<typeof editPreview>;
