import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { expandFactory, stepsOf } from './expand-factory.ts';
import { loadText } from '../load.ts';

const HEAD =
  'repositories: { widget: { type: git, url: /widget } }\nworkers: { here: { type: local } }\nbuilders:\n';
const farmWith = (lines: string) => `${HEAD}  b:\n    workers: here\n${lines.replace(/^/gm, '    ')}\n`;
const made = (factory: string) => stepsOf(farmWith(`factory: ${factory}`), builtIns, 'b').made;

async function load(text: string) {
  const loaded = await loadText('farm.yaml', text, builtIns);
  return loaded.ok
    ? [...loaded.configuration.farm.builders.values()]
    : loaded.errors.map(({ line, path, message }) => `${line} ${path}: ${message}`);
}

test.each(Object.keys(builtIns.factories))('%s means the same once it is expanded', async (name) => {
  const text = farmWith(`factory: ${name}\nsteps:\n  - { name: last, command: x }`);
  const builders = await load(text);
  expect(builders[0].steps.at(0).type).toBe('checkout');
  expect(builders[0].steps.at(-1).name).toBe('last');
  expect(await load(expandFactory(text, builtIns, 'b'))).toEqual(builders);
});

test("autoconf takes the manual's options", () => {
  const options = `configure: sh configure, configureFlags: [--name=it's], configureEnv: { CC: "%(cc)s" }`;
  expect(made(`{ type: autoconf, ${options}, compile: false, test: false, checkout: false }`)).toEqual([
    { type: 'configure', command: String.raw`sh configure '--name=it'\''s'`, env: { CC: '%(cc)s' } },
  ]);
});

test("a quick build updates its tree and has no estimates, and every step follows the checkout's folder", () => {
  const shared = { useProgress: false, workdir: 'src' };
  expect(made('{ type: trial, quick: true, useTestCaseNames: true, checkout: { workdir: src } }')).toEqual([
    { type: 'checkout', mode: 'update', ...shared },
    { type: 'compile', command: ['python', './setup.py', 'build'], ...shared },
    { type: 'trial', useTestCaseNames: true, ...shared },
  ]);
  expect(made('quick')[0]).toEqual({ type: 'checkout', mode: 'update', useProgress: false });
});

test.each([
  ['factory: mavn', /^6 builders.b.factory.type: .*Did you mean "maven"/],
  ['factory:\n  type: go\n  flag: -race', /^8 builders.b.factory.flag: .*Did you mean "flags"/],
  ['factory: { type: go, flags: "%(x" }', /^6 builders.b.factory.flags/],
  ['factory:\n  type: go\n  checkout: { mode: cpy }', /^8 builders.b.factory.checkout.mode: .*"copy"/],
  [
    'factory: go\nsteps:\n  - command: a\n  - type: trial',
    /^9 builders.b.steps\[1\].type: trial would run nothing/,
  ],
  [
    'steps: [{ type: compile, warningPattern: "(" }]',
    /^6 builders.b.steps\[0\].warningPattern: in this regular expression, the "\(" that/,
  ],
  ['description: nothing', /^4 builders.b: "steps" is missing/],
])('the one error in %j points at what was written', async (lines, error) => {
  expect(await load(farmWith(lines))).toEqual([expect.stringMatching(error)]);
});

test('expanding keeps every comment, and the rest of the text', () => {
  const factory =
    '# before\nfactory: # why\n  type: distutils\n  # no source\n  checkout: false\nenv: { N: 007 } # after';
  expect(expandFactory(farmWith(factory), builtIns, 'b')).toBe(
    farmWith(`# before
# why
# no source
steps:
  - type: compile
    command: [python, ./setup.py, build]
env: { N: 007 } # after`),
  );
});

test.each([
  farmWith('steps: # mine\n# first\n- command: x\nfactory: go # theirs'),
  farmWith('factory: { type: go } # theirs\nsteps: [{ command: x }] # mine'),
  farmWith('factory: go\nsteps:'),
  farmWith('factory: go').trimEnd(),
  `${HEAD}  b: { workers: here, factory: go }\n`,
  `${HEAD}  b: { factory: { type: go }, workers: here, steps: [{ command: x }] }\n`,
  `${HEAD}  b: { steps: [{ command: x }], workers: here, factory: go }\n`,
  `${HEAD}  a: { workers: here, factory: &f go }\n  b: { workers: here, factory: *f }\n`,
])('any layout can be expanded (%#)', async (text) => {
  const edited = expandFactory(text, builtIns, 'b');
  expect(await load(edited)).toEqual(await load(text));
  expect(edited.match(/#.*/g)?.sort()).toEqual(text.match(/#.*/g)?.sort());
  expect(() => expandFactory(edited, builtIns, 'b')).toThrow('has no factory');
});

test.each(['a', 'b'])('a factory that builders share through an anchor is left alone (%s)', (name) => {
  const text = `${HEAD}  a: &a { workers: here, factory: go }\n  b: { <<: *a }\n`;
  expect(() => expandFactory(text, builtIns, name)).toThrow('through a YAML anchor');
});
