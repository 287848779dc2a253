import { isDeepStrictEqual } from 'node:util';
import type { Farm } from '../model/farm.ts';
import type { Removal } from '../model/views/farm/config.ts';

/** The sections where removing an entry also drops stored data: requests, tokens, reports or changes. */
const NOUNS = {
  builders: 'builder',
  workers: 'worker',
  schedulers: 'scheduler',
  reporters: 'reporter',
  repositories: 'repository',
  changeSources: 'change source',
} as const;

type Section = keyof typeof NOUNS;

export type EntryNames = Partial<Record<Section, Iterable<string>>>;

/** A valid text of `farm.yaml`, and what it defines. */
interface Reading {
  readonly text: string;
  readonly farm: Farm;
}

const SECTIONS = Object.keys(NOUNS) as Section[];
const MAX_NAMED = 3;

/** The entries of one farm that another lacks, by their section. */
export function removalsBetween(present: Farm, next: Farm): Removal[] {
  return SECTIONS.map((section) => ({
    section,
    names: [...present[section].keys()].filter((name) => !next[section].has(name)),
  })).filter(({ names }) => names.length > 0);
}

/** Says which of these entries the farm lacks, such as `removes the builder "full"`. */
export function describeMissing(names: EntryNames, farm: Farm): string | undefined {
  const missing = SECTIONS.flatMap((section) =>
    [...new Set(names[section])]
      .filter((name) => !farm[section].has(name))
      .map((name) => `the ${NOUNS[section]} "${name}"`),
  );
  if (missing.length === 0) return undefined;
  const rest = missing.length > MAX_NAMED ? [`${missing.length - MAX_NAMED} more`] : [];
  return `removes ${new Intl.ListFormat('en-GB').format([...missing.slice(0, MAX_NAMED), ...rest])}`;
}

/** Says what would be lost if `next` were a half-written file and replaced `present`. */
export function describeRemoval(present: Reading, next: Reading): string | undefined {
  const names = Object.fromEntries(SECTIONS.map((section) => [section, present.farm[section].keys()]));
  const missing = describeMissing(names, next.farm);
  if (missing) return missing;
  if (isCutShort(present.text, next.text)) return 'lacks the end that it had';
  // A file that is cut short can turn "maxCount: 100" into "maxCount: 1".
  const [before, after] = [present, next].map(({ farm }) => ({ ...farm.retention, minFreeSpace: 0 }));
  return isDeepStrictEqual(before, after) ? undefined : 'changes what "retention" deletes';
}

/** Whether `text` is the start of `whole`, and lacks more than comments and blank lines. */
function isCutShort(whole: string, text: string): boolean {
  return whole.startsWith(text) && /^[ \t]*[^\s#]/m.test(whole.slice(text.length));
}
