import type { ImportNote } from '../../model/views/farm/buildbot.ts';
import { oneLine } from '../../sdk/report.ts';
import type { Origin, PythonObject } from './recording.ts';
import { Secrets } from './secrets.ts';

export const SECTIONS = [
  'secrets',
  'repositories',
  'changeSources',
  'workers',
  'locks',
  'builders',
  'schedulers',
  'reporters',
] as const;
export type Section = (typeof SECTIONS)[number];

export type Fields = Record<string, unknown>;

/** Drops the fields that are undefined. Gives undefined if no field is left. */
export function given(fields: Fields): Fields | undefined {
  const defined = Object.entries(fields).filter(([, value]) => value !== undefined);
  return defined.length > 0 ? Object.fromEntries(defined) : undefined;
}

/** One mapping of the new farm.yaml, such as a builder or a step, with the notes to print above it. */
export class Entry {
  fields: Fields = {};
  readonly notes: ImportNote[] = [];

  constructor(readonly source: Pick<PythonObject, 'label' | 'at'>) {}

  /** Fields that are undefined are left as they are. */
  set(fields: Fields): void {
    Object.assign(this.fields, given(fields));
  }

  say(kind: ImportNote['kind'], message: string, at: Origin = this.source.at): void {
    const isSaid = this.notes.some((note) => note.message === message && note.line === at.line);
    if (!isSaid) this.notes.push({ kind, ...at, message: oneLine(message) });
  }
}

/** The new farm.yaml, while it is being put together. */
export class Draft {
  /** `project`, `web` and the other options that are not in a section of entries. */
  readonly general: Entry;
  readonly secrets = new Secrets((wanted, at) => {
    const entry = new Entry({ label: 'a password', at });
    return this.add('secrets', wanted, entry, { isNameFree: true });
  });
  /** The secrets that Buildbot got from its providers, with the names that they had there. */
  readonly providedSecrets = new Map<string, string>();
  /** The repositories that a step names. */
  readonly checkedOut = new Set<Entry | undefined>();
  private readonly sections = new Map<Section, Map<string, Entry>>();
  private readonly renamed = new Map<string, string>();
  private readonly heads = new Map<Section, Entry>();

  constructor(config: PythonObject) {
    this.general = new Entry({ label: 'BuildmasterConfig', at: config.at });
  }

  entries(section: Section): Map<string, Entry> {
    const entries = this.sections.get(section) ?? new Map<string, Entry>();
    this.sections.set(section, entries);
    return entries;
  }

  /** Holds the notes on what was left out of a section. */
  head(section: Section): Entry {
    const head = this.heads.get(section) ?? new Entry(this.general.source);
    this.heads.set(section, head);
    return head;
  }

  /** Adds an entry, and gives its name, made valid and unique. `isNameFree` says that it had no name in Buildbot. */
  add(section: Section, wanted: string, entry: Entry, { isNameFree = false } = {}): string {
    const base = validName(wanted);
    const sharingNames: Section[] =
      section === 'changeSources' || section === 'repositories'
        ? ['changeSources', 'repositories']
        : [section];
    let name = base;
    for (let repeat = 2; sharingNames.some((other) => this.entries(other).has(name)); repeat++)
      name = `${base}-${repeat}`;
    this.entries(section).set(name, entry);
    if (isNameFree) return name;
    if (this.nameOf(section, wanted) === undefined) this.renamed.set(`${section} ${wanted}`, name);
    if (name !== wanted)
      entry.say(
        'note',
        `${JSON.stringify(wanted)} is now called "${name}", since a name here must be unique and fit in a path.`,
      );
    return name;
  }

  /** The name in farm.yaml of what Buildbot knew as `original`. */
  nameOf(section: Section, original: string): string | undefined {
    return this.renamed.get(`${section} ${original}`);
  }
}

function validName(wanted: string): string {
  const cleaned = wanted.replace(/ *[^\p{L}\p{M}\p{N}_.+@ -]+ */gu, '-');
  const short = Array.from(cleaned).slice(0, 90).join('');
  return short.replace(/^[^\p{L}\p{N}_]+|[.@ -]+$/gu, '') || 'unnamed';
}
