import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Path } from '../yaml/yaml-source.ts';
import { parse, setValue } from './edit.ts';
import { styledMap, write } from './styled-yaml.fixture.ts';
import { valueAt, withValue } from './values.ts';

const RUNS = { seed: 5, numRuns: 150 };
const ENTRY = ['builders', 'it'];
const HEAD = '# top\nbuilders:\n  first: { n: 007 }   # stays\n\n  # about it\n  it:';
const TAIL = '\n  # about last\n  last:\n    v: 3.10\nother: yes\n';

const farm = styledMap.map((entry) => HEAD + write(entry, 2) + TAIL);
const scalar = fc.oneof(
  fc.constantFrom<unknown>(
    '007',
    '3.10',
    'true',
    'a: #b',
    '- x',
    '',
    ' pad ',
    'a, [b]',
    '*x',
    'one\ntwo\n',
    ' in\n\n',
    '<<',
    5,
    false,
  ),
  fc.string({ unit: 'grapheme-ascii' }),
);
const anything = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(fc.constantFrom('k0', 'k1', 'new', '007', 'a b'), tie('value'), {
      maxKeys: 3,
      noNullPrototype: true,
    }),
  ),
})).value;

function pathsIn(value: unknown, path: Path = []): Path[] {
  if (typeof value !== 'object' || value === null) return [path];
  const children = Array.isArray(value) ? [...value.entries()] : Object.entries(value);
  return [path, ...children.flatMap(([key, child]) => pathsIn(child, [...path, key]))];
}

/** Changes one of the parts of the entry that pass a test, and checks what every edit must keep. */
function edit(
  text: string,
  pick: number,
  isFit: (part: unknown, path: Path) => boolean,
  change: (part: never) => unknown,
) {
  const entry = valueAt(parse(text).value, ENTRY);
  const paths = pathsIn(entry).filter((path) => isFit(valueAt(entry, path), path));
  fc.pre(paths.length > 0);
  const path = paths[pick % paths.length];
  const wanted = withValue(entry, path, change(valueAt(entry, path) as never));
  const edited = setValue(text, ENTRY, wanted);

  expect(valueAt(parse(edited.text).value, ENTRY)).toEqual(wanted);
  expect(edited.alsoChanges).toEqual([]);
  expect(edited.text.slice(0, HEAD.length)).toBe(HEAD);
  expect(edited.text.slice(-TAIL.length)).toBe(TAIL);
  return edited.text;
}

const commentsIn = (text: string) => text.match(/# note \d+\./g)?.sort();
const isCollection = (part: unknown) => typeof part === 'object';

test('any part can become any value, and the text around the entry stays', () => {
  const property = fc.property(farm, fc.nat(), anything, (text, pick, value) => {
    edit(
      text,
      pick,
      (_part, path) => path.length > 0,
      () => value,
    );
  });
  fc.assert(property, RUNS);
});

test('saving what is there changes nothing', () => {
  const property = fc.property(farm, (text) => {
    expect(edit(text, 0, isCollection, (part) => part)).toBe(text);
  });
  fc.assert(property, RUNS);
});

test('a new word for a word changes one line, and keeps its comment', () => {
  const property = fc.property(farm, fc.nat(), (text, pick) => {
    const edited = edit(
      text,
      pick,
      (part) => !isCollection(part) && !String(part).includes('\n'),
      () => 'changed',
    );
    const before = text.split('\n');
    expect(edited.split('\n').filter((line, index) => line !== before[index])).toHaveLength(1);
    expect(commentsIn(edited)).toEqual(commentsIn(text));
  });
  fc.assert(property, RUNS);
});

test('an addition keeps every comment and every scalar as typed', () => {
  const typed = (text: string) => text.match(/(?<!["\w])(007|3\.10|0x1F|yes)\b/g)?.length;
  const property = fc.property(farm, fc.nat(), fc.nat(3), (text, pick, at) => {
    const edited = edit(text, pick, isCollection, (part: object) =>
      Array.isArray(part) ? part.toSpliced(at, 0, { added: 'a\nb' }) : { ...part, added: ['a'] },
    );
    expect(commentsIn(edited)).toEqual(commentsIn(text));
    expect(typed(edited)).toBe(typed(text));
  });
  fc.assert(property, RUNS);
});

test('a list in another order has the same words and comments', () => {
  const words = (text: string) => text.match(/[^\s,[\]{}]+/g)?.sort();
  const property = fc.property(farm, fc.nat(), (text, pick) => {
    expect(words(edit(text, pick, Array.isArray, (list: unknown[]) => list.toReversed()))).toEqual(
      words(text),
    );
  });
  fc.assert(property, RUNS);
});

test('any item can be removed', () => {
  const property = fc.property(farm, fc.nat(), fc.nat(), (text, pick, at) => {
    edit(text, pick, isCollection, (part: object) =>
      Array.isArray(part)
        ? part.toSpliced(at % part.length, 1)
        : { ...(withValue(part, [`k${at % 3}`], undefined) as object) },
    );
  });
  fc.assert(property, RUNS);
});

test('changes at several depths can be saved at once', () => {
  const change = fc.tuple(fc.nat(), fc.constantFrom('add', 'remove', 'reverse', 'replace'), anything);
  const property = fc.property(farm, fc.array(change, { minLength: 2, maxLength: 6 }), (text, changes) => {
    const changeAll = (entry: unknown) =>
      changes.reduce((sofar, [pick, how, value]) => {
        const paths = pathsIn(sofar).filter((path) => isCollection(valueAt(sofar, path)));
        const path = paths[pick % paths.length];
        const part = valueAt(sofar, path) as object;
        const items = Object.entries(part);
        const added: [string, unknown] = ['added', value];
        const changed = {
          add: [added, ...items],
          remove: items.slice(1),
          reverse: items.toReversed(),
          replace: [...items.slice(0, -1), added],
        }[how];
        return withValue(
          sofar,
          path,
          Array.isArray(part) ? changed.map(([, item]) => item) : Object.fromEntries(changed),
        );
      }, entry);
    edit(text, 0, isCollection, changeAll);
  });
  fc.assert(property, RUNS);
});
