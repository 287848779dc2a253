import { isDeepStrictEqual } from 'node:util';
import { isMap } from 'yaml';
import { BackgroundTask } from '../../concurrency/background-task.ts';
import { BlockLayout } from '../../config/editing/block-layout.ts';
import { cannotEdit, parse, setValue, valueOf } from '../../config/editing/edit.ts';
import { nameRepository } from '../../config/editing/name-repository.ts';
import { settingsIn } from '../../config/editing/outline.ts';
import { printInline } from '../../config/editing/print.ts';
import { renameEntry } from '../../config/editing/rename.ts';
import { keyOf } from '../../config/editing/rewriter.ts';
import { afterKey, endOfContent, spliced, startOfNextLine } from '../../config/editing/splice.ts';
import { asMapping, type Mapping, valueAt } from '../../config/editing/values.ts';
import { isSmallYaml } from '../../config/yaml/yaml-tasks.ts';
import { flag } from '../../model/options.ts';
import type { Section } from '../../model/views/shape.ts';
import { SECTIONS } from './draft.ts';

/** About how many times a merge parses each text. */
const PARSES = 16;

/** One entry as the importer prints it: the comments above it, its name, and all that is indented below. */
const PRINTED_ENTRY = /(?:^ {2}#.*\n)*^ {2}[^\s#].*\n(?:(?: {3}.*)?\n)*/gm;

interface Merged {
  readonly text: string;
  /** What had to differ from the import, so that the farm's own entries stay as they are. */
  readonly remarks: string[];
}

export const mergeFarmsTask = new BackgroundTask('mergeFarms', mergeFarms, (farm, imported) =>
  isSmallYaml(farm + imported, PARSES),
);

/** Adds the entries of an imported farm.yaml to a farm's own text. Both keep their comments. */
function mergeFarms(farm: string, imported: string, sections: Section[]): Merged {
  const remarks = remarksOnScope(farm, imported, sections);
  const hasSeveral = needsRepositoryNames(farm, imported);
  let text = hasSeveral ? nameRepository(farm, sections) : farm;
  let added = withOwnSettings(hasSeveral ? nameRepository(imported, sections) : imported, farm);

  // An entry is compared after those that it refers to, which may have got other names.
  for (const section of SECTIONS) {
    const [own, theirs] = [entriesOf(text, section), entriesOf(added, section)];
    const kind = sections.find(({ key }) => key === section)?.noun ?? section;
    for (const name of Object.keys(theirs)) {
      if (!Object.hasOwn(own, name) || isDeepStrictEqual(own[name] ?? {}, theirs[name] ?? {})) continue;
      if (section === 'secrets') {
        remarks.push(`The farm already has a secret "${name}", and the imported steps get that one.`);
        continue;
      }
      const to = freeName(name, { ...own, ...theirs });
      added = renameEntry(added, section, { kind, from: name, to }, sections).text;
      remarks.push(`The farm already has a ${kind} "${name}", so the imported one is called "${to}".`);
    }
  }

  // The importer's comments at the left margin are about the file or a whole section.
  text = `${parse(text).text}\n${added.match(/^#.*\n/gm)?.join('') ?? ''}`;
  for (const section of SECTIONS) text = withSection(text, added, section);
  return { text, remarks };
}

function entriesOf(text: string, section: string): Mapping {
  return asMapping(valueAt(valueOf(text), [section]));
}

function freeName(name: string, taken: Mapping): string {
  let free = `${name}-imported`;
  for (let repeat = 2; Object.hasOwn(taken, free); repeat++) free = `${name}-imported-${repeat}`;
  return free;
}

/** A repository need not be named only while it is the farm's only one. */
function needsRepositoryNames(farm: string, imported: string): boolean {
  const [own, theirs] = [entriesOf(farm, 'repositories'), entriesOf(imported, 'repositories')];
  return [own, theirs].every((each) => Object.keys(each).length > 0) && !isDeepStrictEqual(own, theirs);
}

function remarksOnScope(farm: string, imported: string, sections: Section[]): string[] {
  const settings = Object.keys(settingsIn(valueOf(imported), sections)).filter((key) => key !== 'properties');
  const reporters = [farm, imported].flatMap((text) => Object.keys(entriesOf(text, 'reporters')));
  return [
    settings.length > 0 && `The farm keeps its own settings, so these are left out: ${settings.join(', ')}.`,
    reporters.length > 0 &&
      `A reporter that names no builders reports both the farm's and the imported ones. Check ${reporters.join(', ')}.`,
  ].filter((remark) => remark !== false);
}

/**
 * Copies the imported file's top-level settings into each of its builders, because the farm's own top-level settings
 * apply after the merge.
 */
function withOwnSettings(imported: string, farm: string): string {
  const properties = entriesOf(imported, 'properties');
  const isStrict = flag().safeParse(valueAt(valueOf(farm), ['strict'])).data === true;
  const hasProperties = Object.keys(properties).length > 0;
  const builders = Object.entries(entriesOf(imported, 'builders')).map(([name, written]) => {
    const builder = asMapping(written);
    const settings = {
      ...(isStrict && { strict: false }),
      ...(hasProperties && { properties: { ...properties, ...asMapping(builder.properties) } }),
    };
    return [name, { ...builder, ...settings }] as const;
  });
  return builders.length > 0 && (isStrict || hasProperties)
    ? setValue(imported, ['builders'], Object.fromEntries(builders)).text
    : imported;
}

function withSection(text: string, added: string, section: string): string {
  const [own, theirs] = [entriesOf(text, section), entriesOf(added, section)];
  const wanted = { ...theirs, ...own };
  if (Object.keys(wanted).length === Object.keys(own).length) return text;

  const body = new RegExp(`^${section}:\\n((?:(?: .*)?\\n)*)`, 'm').exec(added)?.[1] ?? '';
  const names = Object.keys(theirs);
  const lines = (body.match(PRINTED_ENTRY) ?? []).filter(
    (_, index) => !Object.hasOwn(own, names[index] ?? ''),
  );
  const whole = { ...asMapping(valueOf(text)), [section]: wanted };
  const copied = withLines(text, section, `${lines.join('').trimEnd()}\n`);
  if (parse(copied).syntaxErrors.length === 0 && isDeepStrictEqual(valueOf(copied), whole)) return copied;

  // The lines do not fit, as when they use an anchor of an entry that is left out. Its values do, without their comments.
  const edited = setValue(text, [section], { ...own, ...wanted });
  if (edited.alsoChanges.length > 0) throw cannotEdit([section]);
  return edited.text;
}

/** Appends lines, which are indented by two spaces, to a section. */
function withLines(text: string, section: string, lines: string): string {
  const { contents } = parse(text).document;
  const pair = isMap(contents) ? contents.items.find((each) => keyOf(each) === section) : undefined;
  if (!pair) return `${text}\n${section}:\n${lines}`;
  const entries = pair.value;
  if (!isMap(entries) || entries.flow) {
    // The section is empty, or in braces, whose entries get a line each.
    const [from, to] = [afterKey(text, pair.key), endOfContent(text, pair)];
    const own = Object.entries(entriesOf(text, section)).map(
      ([name, value]) => `  ${printInline(name)}: ${printInline(value)}\n`,
    );
    const below = startOfNextLine(text, to);
    return spliced(text, [
      { from, to, text: '' },
      { from: below, to: below, text: own.join('') + lines },
    ]);
  }
  const layout = new BlockLayout(text, entries, true);
  const [indent = ''] = /^ */.exec(layout.linesOf(0, [])) ?? [];
  const kept = entries.items.map((_pair, origin) => ({ origin, splices: [] }));
  return spliced(text, [layout.arrange([...kept, { text: lines.replace(/^ {2}/gm, indent) }])]);
}
