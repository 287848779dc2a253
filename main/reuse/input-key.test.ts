import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { builtIns } from '../built-ins.ts';
import { loadText } from '../config/load.ts';
import { Mirror } from '../vcs/git/mirror.ts';
import { entriesOf } from '../vcs/git/tree.ts';
import { InputFiles } from './input-files.ts';
import { digestOf, inputKeyOf, propertiesUsed } from './input-key.ts';

/** Each is a way for a builder to depend on a value, which it is given in place of VALUE. */
const DEFINITION = {
  command: (value) => ({ steps: [`echo ${value}`] }),
  'step env': (value) => ({ steps: [{ command: 'make', env: { A: value } }] }),
  workdir: (value) => ({ steps: [{ command: 'make', workdir: value }] }),
  'builder env': (value) => ({ env: { A: value } }),
  tools: (value) => ({ tools: { node: value } }),
  container: (value) => ({ container: `node:${value}` }),
  service: (value) => ({ services: { db: { command: `serve ${value}` } } }),
  'step lock': (value) => ({ steps: [{ command: 'make', locks: [{ lock: 'db', count: value }] }] }),
};
const PROPERTY_USES = [
  ...Object.values(DEFINITION).flatMap((make) => ['%(p)s', '%(p:-1)s'].map(make)),
  { steps: [{ command: 'make', doStepIf: { p: '1' } }] },
  { steps: [{ command: 'make', doStepIf: '%(p:?yes)s' }] },
  { outputs: ['p'] },
];

async function keyOf(builder: object, properties: object = {}, isBuiltIn = () => true) {
  const one = { workers: 'here', inputs: '**', steps: ['make'], ...builder };
  const farm = {
    workers: { here: { type: 'local' } },
    locks: { db: { scope: 'master', maxCount: 99 } },
    builders: { one },
  };
  const loaded = await loadText('farm.yaml', JSON.stringify(farm), builtIns);
  expect(loaded.errors).toBeUndefined();
  const definition = loaded.configuration.farm.builders.get('one');
  const sourced = Object.entries(properties).map(([name, value]) => [name, { value, source: 'farm' }]);
  const used = propertiesUsed(definition, Object.fromEntries(sourced), isBuiltIn);
  return digestOf(inputKeyOf(definition, used, { branch: 'main', revision: 'a' }, { files: '', needs: {} }));
}

const twoValues = fc.uniqueArray(fc.integer({ min: 1, max: 99 }).map(String), { minLength: 2, maxLength: 2 });

test('a change to any value of the definition changes the key', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.values(DEFINITION)),
    twoValues,
    async (make, [a, b]) => {
      expect(await keyOf(make(a))).toBe(await keyOf(make(a)));
      expect(await keyOf(make(a))).not.toBe(await keyOf(make(b)));
    },
  );
  await fc.assert(property, { numRuns: 40 });
});

test.each(PROPERTY_USES)('a property counts wherever it is used, and no other does: %j', async (builder) => {
  const key = await keyOf(builder, { p: '1', other: '1' });
  expect(await keyOf(builder, { p: '2', other: '1' })).not.toBe(key);
  expect(await keyOf(builder, { other: '1' })).not.toBe(key);
  expect(await keyOf(builder, { p: '1', other: '2' })).toBe(key);
});

test("with a plugin's step, every property counts but those that name the build", async () => {
  const withPlugin = (properties) => keyOf({}, properties, () => false);
  const key = await withPlugin({ p: 1, buildnumber: 1 });
  expect(await withPlugin({ p: 2, buildnumber: 1 })).not.toBe(key);
  expect(await withPlugin({ p: 1, buildnumber: 2 })).toBe(key);
});

test('the digests of two commits are equal exactly when their input files are', async () => {
  const folder = await mkdtemp(join(tmpdir(), 'headrace-'));
  const files = new InputFiles();
  onTestFinished(() => (files.close(), rm(folder, { recursive: true })));
  const inputs = ['src/a', 'src/b c', 'src/deep/é', 'src/.hidden', '.gitattributes', 'docs/.gitattributes'];
  const others = ['docs/a', 'src/a.md', 'srcs'];
  const content = fc.tuple(fc.constantFrom('100644', '100755', '120000'), fc.constantFrom('x', 'y'));
  const tree = fc.record({
    files: fc.dictionary(fc.constantFrom(...inputs, ...others), content, { maxKeys: 2 }),
    submodule: fc.constantFrom(null, null, '1', '2'),
  });
  const trees = fc.sample(tree, 120);
  const commits = trees.map(({ files: entries, submodule }, index) =>
    [
      `commit refs/heads/${index}\ncommitter t <t@example.org> now\ndata 0`,
      ...Object.entries(entries).map(([path, [mode, text]]) => `M ${mode} inline ${path}\ndata 1\n${text}`),
      ...(submodule ? [`M 160000 ${submodule.repeat(40)} vendor`] : []),
    ].join('\n'),
  );
  await execa('git', ['init', '--bare', '--quiet', 'origin'], { cwd: folder });
  await execa('git', ['fast-import', '--quiet', '--date-format=now'], {
    cwd: join(folder, 'origin'),
    input: `${commits.join('\n')}\n`,
  });
  const mirror = new Mirror(join(folder, 'origin'), join(folder, 'cache'), new AbortController().signal);
  await mirror.refresh();
  const repository = { entriesOf: (revision) => entriesOf(mirror, revision) };

  const digests = [];
  for (const index of trees.keys())
    digests.push(await files.digest(repository, `refs/heads/${index}`, ['src/**', '!**/*.md']));
  const models = trees.map((each) =>
    JSON.stringify([each.submodule, inputs.map((path) => each.files[path])]),
  );
  expect(digests.map((digest) => digests.indexOf(digest))).toEqual(
    models.map((model) => models.indexOf(model)),
  );
  expect(new Set(models).size).toBeLessThan(trees.length);
});
