import { CST, isMap, Lexer } from 'yaml';
import { noSuch } from '../../errors/nearest-name.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Catalog } from '../../sdk/catalog.ts';
import type { WrittenStep } from '../../sdk/factory.ts';
import { readFactory } from '../reading/read-factory.ts';
import { Reader } from '../reading/reader.ts';
import { formatPath, type Path } from '../yaml/yaml-source.ts';
import { parse, setValue } from './edit.ts';
import { endOfContent, spanOf, spliced, startOfLine, startOfNextLine } from './splice.ts';
import { asMapping, valueAt, withValue } from './values.ts';

interface WrittenFarm {
  builders?: Record<string, { factory?: unknown; steps?: unknown[] | null }> | null;
}

/** The steps that a factory stands for, given as `farm.yaml` would have it. */
export function stepsMadeBy(catalog: Catalog, factory: unknown): WrittenStep[] {
  const reader = new Reader();
  const steps = reader.fits(factory, ['factory']) ? readFactory(reader, catalog, factory, []) : [];
  const [issue] = reader.issues;
  if (issue) throw new UserError('invalid', `${formatPath(issue.path)}: ${issue.message}`);
  return steps;
}

/** The steps of a builder's factory, and those that follow them. The text must be a valid farm. */
export function stepsOf(text: string, catalog: Catalog, name: string): Record<'made' | 'own', unknown[]> {
  const source = parse(text);
  const builders = (source.value as WrittenFarm | null)?.builders ?? {};
  const builder = Object.hasOwn(builders, name) ? builders[name] : undefined;
  if (!builder)
    throw new UserError('missing', `In farm.yaml, ${noSuch('builder', name, Object.keys(builders))}`);
  return { made: stepsMadeBy(catalog, builder.factory), own: builder.steps ?? [] };
}

/** Replaces a builder's `factory` with its steps, and leaves the rest of the text as it is. */
export function expandFactory(text: string, catalog: Catalog, name: string): string {
  const { made, own } = stepsOf(text, catalog, name);
  if (made.length === 0) throw new UserError('invalid', `The builder "${name}" has no factory.`);
  const path = ['builders', name];
  const steps = [...made, ...own];
  // The steps go in first, so that they end up below the comments that the factory leaves.
  const options = Object.entries(asMapping(valueAt(parse(text).value, path))).flatMap(([key, value]) =>
    key === 'factory'
      ? [
          [key, value],
          ['steps', steps],
        ]
      : [[key, key === 'steps' ? steps : value]],
  );
  const both: unknown = Object.fromEntries(options);
  const added = setValue(withCommentsAbove(text, path), path, both);
  const edited = setValue(added.text, path, withValue(both, ['factory'], undefined));

  const isMerged = valueAt(parse(edited.text).value, [...path, 'factory']) !== undefined;
  if (!isMerged && added.alsoChanges.length === 0) return edited.text;
  throw new UserError(
    'conflict',
    `"${name}" shares its factory or steps through a YAML anchor, so nothing is changed. Print the steps without --write, and paste them in.`,
  );
}

/** Repeats the comments inside a builder's factory above it, where they outlive it. */
function withCommentsAbove(original: string, builder: Path): string {
  const source = parse(original);
  const { text } = source;
  const parent = source.find(builder)?.value;
  const factory = source.find([...builder, 'factory']);
  if (!isMap(parent) || parent.flow || !factory) return text;
  const { from } = spanOf(factory.key);
  const tokens = [
    ...new Lexer().lex(text.slice(from, startOfNextLine(text, endOfContent(text, factory.value)))),
  ];
  const comments = tokens.filter((token, index) => token.startsWith('#') && tokens[index - 1] !== CST.SCALAR);
  const margin = ' '.repeat(from - startOfLine(text, from));
  return spliced(text, [
    { from, to: from, text: comments.map((comment) => `${comment}\n${margin}`).join('') },
  ]);
}
