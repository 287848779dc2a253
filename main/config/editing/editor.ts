import { UserError } from '../../errors/user-error.ts';
import type { Rename } from '../../model/rename.ts';
import type { ConfigEdit, ConfigOutline, ConfigText, EditPreview } from '../../model/views/farm/config.ts';
import type { Section } from '../../model/views/shape.ts';
import { toSecretValue } from '../../secrets/secret-value.ts';
import type { Vault } from '../../secrets/vault.ts';
import type { NameChanges } from '../config-history.ts';
import { InvalidConfig } from '../invalid-config.ts';
import type { LiveConfig, Replacement } from '../live-config.ts';
import { checkEdit, findEntry, nounOf, type AppliedEdit } from './apply-edit.ts';
import { versionOf } from './outline.ts';
import { BadName, previewOf } from './preview.ts';
import { describeSections } from './sections.ts';
import { outlineTask, applyEditTask } from './tasks.ts';
import { undoRenames } from './undo-renames.ts';

/** The stored history that is kept under entries' names, and so must follow a rename or a deletion. */
interface NamedHistory {
  transfer(renames: readonly Rename[], commit: () => void): void;
  retire(kind: string, name: string): void;
}

/** Carries out what the forms and the YAML editor ask for. Nothing is saved over an edit made elsewhere. */
export class ConfigEditor {
  constructor(
    private readonly config: LiveConfig,
    private readonly history: NamedHistory,
    private readonly vault: Vault,
  ) {}

  sections(): Section[] {
    return describeSections(this.config.current.catalog);
  }

  async text(): Promise<ConfigText> {
    const text = await this.config.text();
    return { text, version: versionOf(text) };
  }

  /** Works on a broken file too, which is how one is repaired. */
  async saveText({ text, version }: ConfigText, note: string, renames: Rename[] = []): Promise<ConfigText> {
    await this.config.replace((present) => {
      if (versionOf(present) !== version) throw editedElsewhere('The file');
      return { text: text.replace(/\r\n?/g, '\n'), note, ...this.renaming(renames) };
    });
    return this.text();
  }

  /**
   * Saves an earlier text. Entries renamed `since` then get their old names back, and keep their history or secret
   * value.
   */
  async restore(earlier: ConfigText, note: string, since: NameChanges[]): Promise<ConfigText> {
    const { names, storedSecrets } = await this.outline();
    const renames = undoRenames(since, { ...names, secret: storedSecrets });
    // Stored secrets are renamed first, since a text is valid only if the secrets that it names exist.
    const moved: Rename[] = [];
    try {
      for (const rename of renames.filter(({ kind }) => kind === 'secret')) {
        await this.vault.rename(rename.from, rename.to);
        moved.unshift(rename);
      }
      const saved = await this.saveText(earlier, note, renames);
      for (const { kind, from } of renames) this.history.retire(kind, from);
      return saved;
    } catch (error) {
      for (const { from, to } of moved) await this.vault.rename(to, from);
      throw error;
    }
  }

  /** The outline of the configuration in use, which is the last good one while the file has errors. */
  outline(): Promise<ConfigOutline> {
    return this.outlineOf(this.config.currentText);
  }

  preview(edit: ConfigEdit): Promise<EditPreview> {
    return previewOf(this.config, async (text) => this.apply(text, edit, await this.outlineOf(text)));
  }

  async save(edit: ConfigEdit): Promise<void> {
    const { section, name, value, replaces } = edit;
    const deleted = value === undefined && name !== null && { kind: nounOf(section, this.sections()), name };
    let renames: Rename[] = [];
    await this.config.edit(async (text) => {
      const outline = await this.outlineOf(text);
      // Each entry has its own version, so that an edit to another entry causes no conflict.
      const isStale = findEntry(outline, section, replaces?.name ?? null)?.version !== replaces?.version;
      if (isStale) throw editedElsewhere(replaces?.name ? `"${replaces.name}"` : 'The file');
      if (value === undefined && !replaces) throw new UserError('invalid', 'A deletion needs "replaces".');

      const applied = await this.apply(text, edit, outline);
      const unconfirmed = applied.alsoChanges.filter((other) => !edit.alsoChanges?.includes(other));
      if (unconfirmed.length > 0)
        throw new UserError(
          'conflict',
          `This would also change ${unconfirmed.join(', ')}, through a YAML anchor.`,
        );
      renames = applied.renames;
      return { ...applied, ...(deleted ? { names: { deleted } } : this.renaming(renames)) };
    });

    for (const { kind, from, to } of renames) await this.retire(kind, from, to);
    if (deleted) await this.retire(deleted.kind, deleted.name);
  }

  async storeSecret(name: string, value: Buffer): Promise<void> {
    BadName.check(name, 'secret', false);
    await this.vault.set(name, toSecretValue(name, value));
    // farm.yaml may have been waiting for this secret.
    await this.config.refresh();
  }

  private renaming(renames: Rename[]): Pick<Replacement, 'names' | 'around'> {
    if (renames.length === 0) return {};
    return { names: { renames }, around: (commit) => this.history.transfer(renames, commit) };
  }

  private async retire(kind: string, name: string, successor?: string): Promise<void> {
    this.history.retire(kind, name);
    if (kind !== 'secret') return;
    await (successor === undefined ? this.vault.remove(name) : this.vault.rename(name, successor));
    await this.config.refresh();
  }

  private apply(text: string, edit: ConfigEdit, outline: ConfigOutline): Promise<AppliedEdit> {
    const sections = this.sections();
    checkEdit(edit, outline, sections);
    return applyEditTask.run(text, edit, sections);
  }

  private async outlineOf(text: string): Promise<ConfigOutline> {
    const { farm, catalog } = this.config.current;
    const storedSecrets = await this.vault.names();
    const { outline, syntaxErrors } = await outlineTask.run(text, this.sections(), {
      builders: [...farm.builders.values()].map(({ name, group }) => [name, group]),
      functions: Object.keys(catalog.functions),
      storedSecrets,
    });
    if (syntaxErrors) throw new InvalidConfig(syntaxErrors);
    return outline;
  }
}

function editedElsewhere(what: string): UserError {
  return new UserError(
    'conflict',
    `${what} was changed elsewhere after you opened it, so nothing was saved.`,
  );
}
