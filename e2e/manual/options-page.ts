import { isDeepStrictEqual } from 'node:util';
import { builtIns } from '../../main/built-ins.ts';
import { describeSections } from '../../main/config/editing/sections.ts';
import { fieldsOf } from '../../main/config/editing/shapes.ts';
import { kindsIn } from '../../main/config/reading/kinds.ts';
import type { Field, Shape, TypedShape } from '../../main/model/views/shape.ts';
import { code, prose, table } from './markdown.ts';

const FEWEST_ALIKE = 5;

const INTRODUCTION = `# Options of farm.yaml

This page lists every built-in option. [Configuration](../farm/configuration.md) explains the file and its kinds of value,
and [Builders](../farm/builders.md) explains labels, matrices and results. A template is text in which \`%(name)s\` is
replaced by a [property](../farm/properties.md). Where a list is expected, you may write a single item instead.

\`npm run reference\` generates this page from the schema.`;

export function optionsPage(): string {
  const sections = describeSections(builtIns);
  const entries = sections
    .filter(({ noun }) => noun)
    .map(({ key, help, shape }) => ({ key, help, entry: shape.value }));
  const builder = entries.find(({ key }) => key === 'builders').entry;
  const inBuilder = (key: string) => builder.fields.find((field) => field.key === key);
  const [steps, factory] = [inBuilder('steps'), inBuilder('factory')];
  const chapters = [...entries, { ...steps, entry: steps.shape.item }, { ...factory, entry: factory.shape }];
  return [
    INTRODUCTION,
    '## The farm',
    optionsTable(sections.filter(({ noun }) => !noun)),
    ...chapters.flatMap(({ key, help, entry }) => [
      `## ${key}`,
      prose(help),
      ...(entry.kind === 'typed' ? typesOf(key, entry) : [optionsTable(entry.fields)]),
    ]),
  ].join('\n\n');
}

/** A shared option is listed again where a type gives it another default. */
function typesOf(kind: string, { noun, types, fallback }: TypedShape): string[] {
  const { shared, defaults } = kindsIn(builtIns)[kind];
  const common = fieldsOf(shared).map((field) => ({
    ...field,
    default: defaults?.[field.key] ?? field.default,
  }));
  const isOwn = (field: Field) =>
    !common.some(({ key, default: usual }) => key === field.key && isDeepStrictEqual(usual, field.default));
  const linkTo = (type: string) => `[${code(type)}](#${noun.replace(' ', '-')}-${type.toLowerCase()})`;
  const names = types.map(({ name }) => linkTo(name));
  return [
    `${code('type')} is one of ${names.join(', ')}${fallback ? `, and ${code(fallback)} by default` : ''}.`,
    ...(common.length > 0 ? [`Every ${noun} takes these:`, optionsTable(common)] : []),
    ...types.flatMap(({ name, help, fields }, position) => {
      const own = fields.filter(isOwn);
      const { model, same } = likenessOf(own, types.slice(0, position));
      const rest = own.filter((field) => !same.includes(field));
      return [
        `### ${noun} ${name}`,
        prose(help),
        model
          ? `These options are the same as for ${linkTo(model)}: ${same.map(({ key }) => code(key)).join(', ')}.`
          : '',
        rest.length > 0 ? optionsTable(rest) : '',
      ];
    }),
  ];
}

/** Options that an earlier type has just so are only named. */
function likenessOf(fields: Field[], earlier: TypedShape['types']): { model?: string; same: Field[] } {
  const rowOf = (field: Field) => rowsOf([field], '').join();
  const candidates = earlier.map(({ name, fields: theirs }) => ({
    model: name,
    same: fields.filter((field) => theirs.some((other) => rowOf(other) === rowOf(field))),
  }));
  const [best] = candidates.sort((a, b) => b.same.length - a.same.length);
  return best?.same.length >= FEWEST_ALIKE ? best : { same: [] };
}

function optionsTable(fields: Field[]): string {
  return table(['Option', 'Value', 'Default', 'Meaning'], rowsOf(fields, ''));
}

function rowsOf(fields: Field[], prefix: string): string[][] {
  return fields.flatMap((field) => {
    const { key, shape } = field;
    // A factory's checkout has the options of that step.
    const inner = key === 'checkout' ? [] : innerFields(shape, prefix + key);
    const usual = field.isRequired ? 'required' : inner.length > 0 ? '' : defaultOf(field);
    return [[code(prefix + key), inWords(shape), usual, meaningOf(field)], ...inner];
  });
}

/** Help stands under a label in a form, and so may lean on one that says more than the option's name. */
function meaningOf({ key, label, help }: Field): string {
  const saysMore = label.includes(' ') && label.replaceAll(' ', '').toLowerCase() !== key.toLowerCase();
  return prose(saysMore ? `${label}. ${help}` : help);
}

function innerFields(shape: Shape, path: string): string[][] {
  if (shape.kind === 'group') return rowsOf(shape.fields, `${path}.`);
  if (shape.kind === 'list') return innerFields(shape.item, `${path}[]`);
  if (shape.kind === 'map') return innerFields(shape.value, `${path}.NAME`);
  return shape.kind === 'either' ? shape.options.flatMap((option) => innerFields(option, path)) : [];
}

function defaultOf({ default: value, shape }: Field): string {
  if (value === undefined || value === null || value === '') return '';
  if (typeof value === 'object') return Object.keys(value).length > 0 ? code(JSON.stringify(value)) : '';
  const units = { duration: { h: 3600, m: 60, s: 1 }, size: { GiB: 2 ** 30, MiB: 2 ** 20, KiB: 2 ** 10 } };
  const [unit, size] =
    Object.entries(units[shape.kind] ?? {}).find(([, each]) => value && value % each === 0) ?? [];
  return code(unit ? `${value / size}${unit}` : String(value));
}

function inWords(shape: Shape): string {
  switch (shape.kind) {
    case 'text':
      return shape.isTemplate ? 'template' : 'text';
    case 'number':
      return shape.min === undefined
        ? 'number'
        : `${shape.min} ${shape.max === undefined ? 'or more' : `to ${shape.max}`}`;
    case 'choice':
      return shape.values.map((value) => code(String(value))).join(', ');
    case 'reference':
      return `${shape.to} name`;
    case 'list':
      return `list of ${inWords(shape.item)}`;
    case 'map':
      return `mapping to ${inWords(shape.value)}`;
    case 'either':
      return [...new Set(shape.options.map(inWords))].join(' or ');
    case 'group':
      return shape.shorthand ? `options, or ${code(shape.shorthand)} alone` : 'options';
    case 'typed':
      return shape.noun;
    default:
      return { flag: 'true or false', any: 'anything' }[shape.kind] ?? shape.kind;
  }
}
