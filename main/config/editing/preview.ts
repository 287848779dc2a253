import { UserError } from '../../errors/user-error.ts';
import type { EditPreview } from '../../model/views/farm/config.ts';
import type { LiveConfig } from '../live-config.ts';
import { entryName } from '../schema/entry-name.ts';
import type { Edited } from './edit.ts';

/** An error that a form shows beside its name field. */
export class BadName extends UserError {
  static check(name: string, noun: string, isTaken: boolean): void {
    const message = entryName.safeParse(name).error?.issues[0]?.message;
    if (message) throw new BadName('invalid', name ? `${message}.` : `Give the ${noun} a name.`);
    if (isTaken) throw new BadName('conflict', `There is already a ${noun} "${name}". Choose another name.`);
  }
}

/** The text that a change would give, with its errors and warnings. Nothing is written. */
export async function previewOf(
  config: Pick<LiveConfig, 'text' | 'check'>,
  change: (text: string) => Edited | Promise<Edited>,
): Promise<EditPreview> {
  const before = await config.text();
  try {
    const { text: after, alsoChanges } = await change(before);
    const { errors, warnings } = await config.check(after);
    return { before, after, alsoChanges, errors, warnings, refusal: null };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const refusal = { message: error.message, isAboutName: error instanceof BadName };
    return { before, after: before, alsoChanges: [], errors: [], warnings: [], refusal };
  }
}
