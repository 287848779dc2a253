import { stat } from 'node:fs/promises';
import type { Clock } from '../concurrency/clock.ts';
import { Turns } from '../concurrency/turns.ts';
import { UserError } from '../errors/user-error.ts';
import type { Announce } from '../model/events.ts';
import type { Web } from '../model/farm.ts';
import type { Removal } from '../model/views/farm/config.ts';
import type { ConfigError, PendingConfig } from '../model/views/farm/farm.ts';
import { toTime } from '../model/views/fields.ts';
import { describePending } from '../model/views/farm/pending-config.ts';
import type { Catalog, Configuration } from '../sdk/catalog.ts';
import { openConfigFile } from './config-file.ts';
import type { NameChanges } from './config-history.ts';
import { FileWatch } from './file-watch.ts';
import { InvalidConfig } from './invalid-config.ts';
import { type Loaded, loadDraft, loadFile } from './load.ts';
import { emptyFarm } from './reading/read-farm.ts';
import { describeMissing, describeRemoval, type EntryNames, removalsBetween } from './removals.ts';

/** New text for the file. */
export interface Replacement {
  readonly text: string;
  /** Describes the change in the list of versions. */
  readonly note: string;
  readonly names?: NameChanges;
  /** Must call `commit`, which saves the file. Its other work runs in the same turn of the event loop. */
  readonly around?: (commit: () => void) => void;
}

type Change = (text: string) => Replacement | Promise<Replacement>;

/** How long a file that removes something must stay unchanged before it counts as completely written. */
const REMOVAL_DELAY_MS = 10_000;

/**
 * The configuration in use: the last valid `farm.yaml`. A half-written file is often valid too, so one that removes
 * something is applied only after it has stayed unchanged for a while, or on request.
 */
export class LiveConfig {
  current: Configuration;
  /** What `current` was read from. */
  currentText = '';
  /**
   * The `web` section in use. Before any file is applied, it comes from the pending file, since the server reads its
   * address and certificate only once, at the start.
   */
  web: Web = emptyFarm.web;
  errors: ConfigError[] = [];
  loadedAt: number | null = null;
  /** A valid text of the file that is not applied yet. */
  private waiting: { text: string; view: PendingConfig; cancel?: () => void } | undefined;
  private entriesInUse: () => EntryNames = () => ({});
  private onError: ((error: unknown) => void) | undefined;
  private readonly turns = new Turns();
  private apply: (() => void) | undefined;
  private readonly watch: FileWatch;

  constructor(
    readonly file: string,
    private readonly builtIns: Catalog,
    private readonly clock: Clock,
    private readonly announce: Announce,
    /** Called with each text that the file is seen to have, valid or not. */
    private readonly remember?: (text: string, note: string, names?: NameChanges) => void,
  ) {
    this.current = { farm: emptyFarm, catalog: builtIns };
    this.watch = new FileWatch(clock);
  }

  get pending(): PendingConfig | null {
    return this.waiting?.view ?? null;
  }

  /**
   * Loads the file when the master starts. With no earlier file to compare, removals are judged by what stored work
   * uses.
   */
  async open(entriesInUse: () => EntryNames): Promise<ConfigError[]> {
    this.entriesInUse = entriesInUse;
    const stats = await stat(this.file).catch(() => undefined);
    const hasLasted = stats !== undefined && this.clock.now() - stats.mtimeMs >= REMOVAL_DELAY_MS;
    return this.turns.take(() => this.read((text) => hasLasted && !isBlank(text)));
  }

  /** Reads the file and applies it, whatever it removes. A bad one changes nothing but `errors`. */
  reload(): Promise<ConfigError[]> {
    return this.turns.take(() => this.read(() => true));
  }

  /** Like `reload`, but a file that removes something waits, in case it is half written. */
  refresh(): Promise<ConfigError[]> {
    return this.turns.take(() => this.read());
  }

  /** Calls `apply` after each good reading, and reads again whenever the file or a plugin changes. */
  follow(apply: () => void, onError: (error: unknown) => void): void {
    this.apply = apply;
    this.onError = onError;
    this.watch.start(() => void this.refresh().catch(onError));
  }

  close(): Promise<void> {
    this.apply = undefined;
    return this.turns.take(() => {
      this.watch.clear();
      this.stopWaiting();
      return Promise.resolve();
    });
  }

  async text(): Promise<string> {
    return (await openConfigFile(this.file)).text;
  }

  /**
   * Lists a draft's errors and warnings, and the entries that it would remove. It runs as people type, so it reuses the
   * loaded plugins where it can.
   */
  async check(text: string): Promise<Record<'errors' | 'warnings', ConfigError[]> & { removes: Removal[] }> {
    const draft = { ...(await openConfigFile(this.file)), text };
    const loaded = await loadDraft(
      this.file,
      draft,
      this.builtIns,
      this.errors.length === 0 && this.loadedAt !== null ? this.current : undefined,
    );
    if (!loaded.ok) return { errors: loaded.errors, warnings: [], removes: [] };
    const removes = removalsBetween(this.current.farm, loaded.configuration.farm);
    return { errors: [], warnings: await loaded.warnings(), removes };
  }

  /** Changes the file's text and applies it, unless the file or the outcome has errors. */
  edit(change: Change): Promise<void> {
    return this.replace((text) => {
      if (this.errors.length > 0) throw new InvalidConfig(this.errors);
      if (this.pending)
        throw new UserError('conflict', `Nothing was saved: ${describePending(this.pending)}`);
      return change(text);
    });
  }

  /** Like `edit`, but only the outcome must be free of errors. */
  replace(change: Change): Promise<void> {
    return this.turns.take(async () => {
      if (this.watch.hasChanged()) await this.read();
      const file = await openConfigFile(this.file);
      const { text, note, names, around } = await change(file.text);
      const loaded = await loadDraft(this.file, { ...file, text }, this.builtIns);
      if (!loaded.ok) throw new InvalidConfig(loaded.errors);
      await file.replace(text, (commit) => {
        if (around) around(commit);
        else commit();
        // The new configuration is adopted in the same turn, since the work of `around` may not fit the old one.
        this.remember?.(text, note, names);
        this.adopt(loaded, text);
      });
      await this.read();
    });
  }

  private async read(isWhole?: (text: string) => boolean): Promise<ConfigError[]> {
    this.watch.clear();
    const loaded = await loadFile(this.file, this.builtIns, (file) => this.watch.note(file));
    const text = await this.text().catch(() => '');
    if (text) this.remember?.(text, 'Edited outside Headrace');
    const removal = loaded.ok && !isWhole?.(text) && this.removalBy(loaded.configuration, text);
    if (removal) this.wait(loaded.configuration, text, removal);
    else this.adopt(loaded, text);
    this.announce({ type: 'farm' });
    return this.errors;
  }

  private removalBy({ farm }: Configuration, text: string): string | undefined {
    return this.loadedAt === null
      ? describeMissing(this.entriesInUse(), farm)
      : describeRemoval({ farm: this.current.farm, text: this.currentText }, { farm, text });
  }

  private wait({ farm }: Configuration, text: string, reason: string): void {
    this.errors = [];
    if (this.waiting?.text === text) return;
    this.stopWaiting();
    // A script that fails to generate the file leaves it empty, so an empty file is never applied by waiting.
    if (isBlank(text)) {
      this.waiting = { text, view: { reason: 'is empty', appliesAt: null } };
      return;
    }
    if (this.loadedAt === null) this.web = farm.web;
    const cancel = this.clock.after(REMOVAL_DELAY_MS, () => {
      this.turns
        .take(() => this.read((latest) => latest === text))
        .catch((error: unknown) => this.onError?.(error));
    });
    this.waiting = { text, view: { reason, appliesAt: toTime(this.clock.now() + REMOVAL_DELAY_MS) }, cancel };
  }

  private stopWaiting(): void {
    this.waiting?.cancel?.();
    this.waiting = undefined;
  }

  private adopt(loaded: Loaded, text: string): void {
    this.stopWaiting();
    this.errors = loaded.ok ? [] : loaded.errors;
    if (!loaded.ok) return;
    this.current = loaded.configuration;
    this.currentText = text;
    this.web = this.current.farm.web;
    this.loadedAt = this.clock.now();
    this.apply?.();
  }
}

function isBlank(text: string): boolean {
  return text.trim() === '';
}
