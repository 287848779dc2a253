import { expect, test } from 'vitest';
import { errorsOf, farmOf } from './load.fixture.ts';

function farm(builders, more = '') {
  const lines = Object.entries(builders).map(
    ([name, options]) => `  ${name}: { ${options}workers: a, steps: [{ command: make }] }\n`,
  );
  return `workers: { a: { type: local } }\nbuilders:\n${lines.join('')}${more}`;
}

test("a matrix's name stands for all its builders, and one of them can be named alone", async () => {
  const { builders } = await farmOf(
    farm({
      test: 'matrix: { node: [22, 24] }, ',
      pack: 'needs: [test, test-22], ',
      docs: 'needs: test-24, ',
    }),
  );
  expect([builders.get('pack').needs, builders.get('docs').needs]).toEqual([
    ['test-22', 'test-24'],
    ['test-24'],
  ]);
});

test('an unknown name is an error, with the nearest one', async () => {
  expect(await errorsOf(farm({ lint: '', pack: 'needs: [lnit], ' }))).toEqual([
    '4:19  builders.pack.needs[0]: there is no builder "lnit". Did you mean "lint"?',
  ]);
});

test('a cycle is an error that names it, also through a matrix', async () => {
  const errors = await errorsOf(
    farm({ a: 'needs: b, ', b: 'needs: a, ', m: 'needs: m, matrix: { x: [1] }, ' }),
  );
  expect(errors).toEqual([
    '3:15  builders.a.needs: a → b → a is a cycle, so none of them could start. Remove one of these needs.',
    '5:15  builders.m.needs: m-1 → m-1 is a cycle, so none of them could start. Remove one of these needs.',
  ]);
});

test('two large matrices cannot need each other pair by pair', async () => {
  const matrix = `matrix: { x: [${Array.from({ length: 101 }, (_, index) => index)}] }, `;
  expect(await errorsOf(farm({ a: matrix, b: `needs: a, ${matrix}` }))).toEqual([
    expect.stringContaining('builders.b.needs: the farm has more than 10000 pairs'),
  ]);
});

test('a builder has the parameters of all that it needs, unless it declares the same name', async () => {
  const { builders } = await farmOf(
    farm({
      ship: 'needs: pack, parameters: { level: { default: 9 } }, ',
      pack: 'needs: make, ',
      make: 'parameters: { level: { default: 1 }, target: {} }, ',
    }),
  );
  expect(builders.get('ship').parameters).toMatchObject([
    { name: 'level', default: '9' },
    { name: 'target' },
  ]);
});

test('a parent may not wait for a child that needs the parent', async () => {
  const text = farm({ child: 'needs: parent, ' }).concat(
    '  parent: { workers: a, steps: [{ type: trigger, schedulers: go, waitForFinish: true }] }\n',
    'schedulers: { go: { type: triggerable, builders: child } }\n',
  );
  expect(await errorsOf(text)).toEqual([expect.stringContaining('would wait for a build of itself')]);
});
