import fc from 'fast-check';
import { expect, test } from 'vitest';
import { YamlSource } from './yaml-source.ts';

function errorsIn(text: string): string[] {
  return new YamlSource('farm.yaml', text).syntaxErrors.map(({ line, message }) => `${line}: ${message}`);
}

test.each([
  ['a: 1\nworkers\nb: 2\n', '2: expected "name: value" here'],
  ['a: 1\nb:2\n', '2: expected "name: value" here'],
  ['a:\n    b: 1\n  c: 2\n', '3: this line is not aligned'],
  ['a: [b, c\nd: 1\n', 'a "[" before this is not closed'],
  ['a: { b: 1\n', 'a "{" before this is not closed'],
  ['a: "b\n', 'a double quote is not closed'],
  ["a: 'b\n", 'a single quote is not closed'],
  ['a: "C:\\src"\n', '1: "\\s" has no meaning inside double quotes'],
  ['a: %(branch)s\n', '1: a value cannot begin with "%"'],
  ['a: ["b" "c"]\n', '1: a comma is missing'],
  ['a: "b" && c\n', '1: this does not belong here'],
  ['a: "b"# c\n', '1: a comment needs a space'],
  ['a: | make\n', '1: text after "|" or ">" begins on the next line'],
  ['a: |\n    b\n  c\n', '3: '],
  ['a: & b\n', '1: a "*" or "&" begins the name of an anchor'],
  ['a: *.js\n', '1: there is no anchor "&.js"'],
  ['a: &x &y b\n', '1: this value has two anchors'],
  ['a: &x 1\nb: &y *x\n', '2: an alias cannot have an anchor'],
  ['a: &x 1\nb: *x\nc: { <<: *x }\n', '3: "<<" merges only mappings'],
  [`${'k'.repeat(1100)}: 1\n`, '1: a name has at most 1,024 characters'],
])('%j is explained', (text, expected) => {
  expect(errorsIn(text)[0]).toContain(expected);
});

test("no text gets an error in the parser's words", () => {
  const pieces = [
    'a',
    ': ',
    ':',
    '- ',
    '? ',
    '\n',
    '\n  ',
    '\t',
    ' ',
    '---',
    '...',
    '<<',
    '!!int ',
    '%YAML ',
  ];
  const text = fc.string({
    unit: fc.constantFrom(...pieces, ...'[]{},"\'\\#&*!|>%@'.split('')),
    size: 'medium',
  });
  fc.assert(
    fc.property(text, (each) => {
      for (const error of errorsIn(each))
        expect(error).not.toMatch(
          /implicit|scalar|flow|block|token|node|indicator|sequence|^\d+: (?!YAML)[A-Z]/,
        );
    }),
    { numRuns: 500 },
  );
});
