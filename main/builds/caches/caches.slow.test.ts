import { readFile, rm, utimes, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtIns } from '../../built-ins.ts';
import { loadText } from '../../config/load.ts';
import { defineStep, text, z } from '../../sdk/plugin.ts';
import type { BuildHarness } from '../build-harness.fixture.ts';
import { farmWith, PULL_REQUEST, stepOf, storedFiles } from './caches.fixture.ts';

/** Its step `make` is cached, and says in `out/by` which build ran it. */
function builder({
  workers = 'left',
  make = '',
  show = 'cat out/by',
  mode = 'clobber',
  step = {},
  ...rest
} = {}) {
  const command = `mkdir -p out && cat ../by > out/by && echo shared > out/shared; ${make}`;
  return {
    workers,
    ...rest,
    steps: [
      { type: 'checkout', mode },
      { name: 'label', command: 'echo %(buildername)s-%(buildnumber)s > ../by' },
      { name: 'make', command, logEnviron: false, cache: { key: 'lock', paths: 'out' }, ...step },
      { name: 'show', command: show },
    ],
  };
}

/** What the step `show` prints in a new build. */
async function shown(farm: BuildHarness, name: string, body = {}): Promise<string> {
  return (await farm.text(await farm.build(name, body), 'show')).trim();
}

async function notes(farm: BuildHarness, name: string, number: number): Promise<string> {
  return (await farm.rows({ builder: name, number }, 'make')).join('\n');
}

async function damage(files: string[]): Promise<void> {
  for (const file of files) await writeFile(file, (await readFile(file)).fill('x'));
}

test('a cache stands in for its command on any worker, until a key file changes, and each file is sent once', async () => {
  const { farm, repository } = await farmWith({ a: builder(), b: builder({ workers: 'right' }) });
  expect(await shown(farm, 'a')).toBe('a-1');
  expect(await notes(farm, 'a', 1)).toContain('Saved out as a cache: 2 files, of which the master lacked 2.');
  const hit = await farm.build('b');
  expect(stepOf(hit, 'make')).toMatchObject({ result: 'success', text: 'restored from the cache of a #1' });
  expect(await farm.text(hit, 'show')).toBe('a-1\n');
  expect(await notes(farm, 'b', 1)).toContain('of which the master sent 2.');
  expect(await shown(farm, 'b')).toBe('a-1');
  expect(await notes(farm, 'b', 2)).toContain('of which the master sent 0.');

  await repository.commit({ lock: 'two\n' });
  expect(await shown(farm, 'a')).toBe('a-2');
  expect(await notes(farm, 'a', 2)).toContain('of which the master lacked 1.');
  expect(await shown(farm, 'b')).toBe('a-2');
  expect(await notes(farm, 'b', 3)).toContain('of which the master sent 1.');
  expect([...storedFiles(farm, 'left', 'transfers'), ...storedFiles(farm, 'right', 'transfers')]).toEqual([]);
});

test('modes, times and links are restored in place of what is there, and a later step cannot spoil them', async () => {
  const make = `cd out && mkdir -p empty ro/deep && echo x > ro/deep/tool && chmod 750 ro/deep/tool && chmod 555 ro &&
    : > 'a b' && chmod 400 'a b' && ln -s ro/deep/tool link && ln -s missing dangling && ln shared hard &&
    head -c 700000 /dev/zero > large && touch -d 2020-01-02 large empty && ln -s "$PWD/large" inner`;
  const show = `find out -type l -printf '%p -> %l\\n' -o -printf '%p %m %n %Ts\\n' | sort | sed "s|$PWD|.|"
    cat out/inner out/shared | cksum; echo spoilt >> out/shared; touch out/extra; chmod -R u+w out`;
  const { farm } = await farmWith({
    a: builder({ make, show, mode: 'update' }),
    b: builder({ make, show, workers: 'right' }),
  });
  const made = await shown(farm, 'a');
  expect(made).toContain('out/ro/deep/tool 750');
  expect(made).toContain('out/inner -> ./out/large');
  expect(await shown(farm, 'a')).toBe(made);
  expect(await shown(farm, 'b')).toBe(made);
  expect(await farm.list('/caches')).toMatchObject([{ hits: 2 }]);
});

test('a Python virtual environment is restored only where it was made', async () => {
  const make = 'touch out/pyvenv.cfg';
  const { farm } = await farmWith({ a: builder({ make }), b: builder({ make }) });
  expect([await shown(farm, 'a'), await shown(farm, 'a'), await shown(farm, 'b')]).toEqual([
    'a-1',
    'a-1',
    'b-1',
  ]);
  expect(await notes(farm, 'b', 1)).toContain('virtual environment, which works only in');
});

test('paths may be globs, and leave things out', async () => {
  const make = 'mkdir -p p/x/deps/tmp p/y/deps && touch p/x/deps/a p/x/deps/tmp/b p/y/deps/c p/y/other';
  const step = { cache: { paths: ['p/*/deps', '!p/*/deps/tmp'] } };
  const { farm } = await farmWith({ a: builder({ make, step, show: 'find p -type f | sort' }) });
  await farm.build('a');
  expect(await shown(farm, 'a')).toBe('p/x/deps/a\np/y/deps/c');
});

test("a worker's damaged files are sent again, and the master's make a miss that heals them", async () => {
  const { farm } = await farmWith({ a: builder() });
  await farm.build('a');
  await damage([...storedFiles(farm, 'left'), ...storedFiles(farm, 'left', 'trees')]);
  expect(await shown(farm, 'a')).toBe('a-1');

  await damage([...storedFiles(farm, 'left'), ...storedFiles(farm)]);
  expect(await shown(farm, 'a')).toBe('a-3');
  expect(await notes(farm, 'a', 3)).toContain("The cache is not restored: the master's copy is damaged.");
  await rm(join(farm.home, 'workers/left/.caches'), { recursive: true });
  expect(await shown(farm, 'a', {})).toBe('a-3');

  for (const folder of ['workers/left/.caches', 'cache-store'])
    await rm(join(farm.home, folder), { recursive: true });
  expect(await shown(farm, 'a')).toBe('a-5');
});

test('a cache serves its own level of trust and those below, and never one above', async () => {
  const { farm, repository } = await farmWith({ a: builder() });
  const all = async () => [
    await shown(farm, 'a', PULL_REQUEST),
    await shown(farm, 'a', { branch: 'topic' }),
    await shown(farm, 'a', { branch: 'main' }),
  ];
  expect(await all()).toEqual(['a-1', 'a-2', 'a-3']);
  expect(await all()).toEqual(['a-1', 'a-2', 'a-3']);
  for (const { id, level } of await farm.list<{ id: number; level: string }>('/caches'))
    if (level !== 'default') await farm.client.delete(`/caches/${id}`);
  expect(await all()).toEqual(['a-3', 'a-3', 'a-3']);

  await writeFile(join(repository.folder, 'edit'), '');
  const { buildset } = await farm.client.post<{ buildset: number }>('/try', { folder: repository.folder });
  expect(await farm.text((await farm.finished(buildset)).builds[0], 'show')).toBe('a-3\n');
});

test('a clean force runs the command, and replaces the cache', async () => {
  const { farm } = await farmWith({ a: builder() });
  await farm.build('a');
  expect(await shown(farm, 'a', { clean: true })).toBe('a-2');
  expect(await shown(farm, 'a')).toBe('a-2');
  expect(await farm.list('/caches')).toHaveLength(1);
});

test.for([
  ['fails', { make: 'exit 1' }, 'exit code 1'],
  ['makes nothing', { step: { cache: { paths: 'missing' } } }, 'the command made nothing at missing'],
  ['has no key file', { step: { cache: { key: 'lokc', paths: 'out' } } }, 'no file matches its key, lokc'],
  [
    'is larger than the limit',
    { make: 'head -c 200000 /dev/zero > out/large' },
    'larger than retention.caches.maxSize',
  ],
  [
    'has a link out of its folder',
    { make: 'ln -s "$HOME" up', step: { cache: { paths: 'up/widget' } } },
    'leads out of',
  ],
] as const)('a step that %s saves no cache, and says so', async ([, options, note]) => {
  const { farm } = await farmWith({ a: builder(options) }, { retention: { caches: { maxSize: '100kB' } } });
  expect((await farm.build('a')).result).toBe(note === 'exit code 1' ? 'failure' : 'success');
  expect(await notes(farm, 'a', 1)).toContain(note);
  expect(await farm.list('/caches')).toEqual([]);
});

test('past the limit the least recently used go, from the master and then from the worker', async () => {
  const make = 'head -c 40000 /dev/urandom > out/%(name)s';
  const { farm } = await farmWith({ a: builder({ make }) }, { retention: { caches: { maxSize: '120kB' } } });
  const build = (name: string) => shown(farm, 'a', { properties: { name } });
  expect([await build('x'), await build('y'), await build('x'), await build('z')]).toEqual([
    'a-1',
    'a-2',
    'a-1',
    'a-4',
  ]);
  expect(await farm.list('/caches')).toMatchObject([
    { build: { number: 4 } },
    { build: { number: 1 }, hits: 1 },
  ]);
  await expect.poll(() => storedFiles(farm).length).toBe(5);

  expect(await farm.client.delete('/caches?builder=other')).toMatchObject({ count: 0 });
  expect(await farm.client.delete('/caches?builder=a')).toMatchObject({ count: 2 });
  expect(storedFiles(farm)).toEqual([]);
  for (const tree of storedFiles(farm, 'left', 'trees')) await utimes(tree, 1, 1);
  expect(await build('x')).toBe('a-5');
  expect(storedFiles(farm, 'left')).toHaveLength(3);
});

test('a step that is running at a restart of the master saves its cache, with the properties that it set', async () => {
  const command = 'touch out ../started; until [ -e $HOME/go ]; do sleep 0.05; done; echo 1.2';
  const versioned = defineStep({
    options: z.object({ command: text() }),
    plan: ({ options }) => options,
    async run(step) {
      const outcome = await step.capture(step.options);
      step.setProperty('version', outcome.stdout);
      return outcome;
    },
  });
  const a = builder({
    step: { type: 'versioned', command, logEnviron: undefined },
    show: 'echo %(version)s',
  });
  const { farm } = await farmWith({ a }, {}, { steps: { versioned } });
  await farm.force('a');
  await expect.poll(() => readFile(join(farm.home, 'workers/left/a/started'), 'utf8')).toBe('');
  await farm.restart();
  await writeFile(join(farm.folder, 'go'), '');
  expect((await farm.buildWhen('a', 1)).result).toBe('success');
  await rm(join(farm.folder, 'go'));
  expect(await shown(farm, 'a')).toBe('1.2');
});

test("a plugin step's own option cache wins", async () => {
  const own = defineStep({
    options: z.object({ cache: text() }),
    run: ({ options }) => Promise.resolve({ result: 'success', text: options.cache }),
  });
  const { farm } = await farmWith(
    { a: { workers: 'left', steps: [{ type: 'own', cache: 'warm' }] } },
    {},
    { steps: { own } },
  );
  expect((await farm.build('a')).steps).toMatchObject([{ result: 'success', text: 'warm' }]);
});

test.for([
  ['steps: [{ command: a, cache: { paths: ../b } }]', 'expected a path inside the working folder'],
  ['steps: [{ command: a, cache: { paths: ~/.npm } }]', 'expected a path inside the working folder'],
  ['steps: [{ command: a, cache: { paths: . } }]', 'expected a path inside the working folder'],
  ['steps: [{ command: a, cache: { key: lock } }]', '"paths" is missing'],
  ['steps: [{ command: a, sideEffects: true, cache: { paths: b } }]', 'outside its build'],
  ['steps: [{ type: masterShell, command: a, cache: { paths: b } }]', 'outside its build'],
  ['steps: [{ type: upload, src: a, cache: { paths: b } }]', 'only a step that is one command'],
  ['keep: [.git/objects], steps: [a]', 'outside .git'],
  ['keep: ["*.o"], steps: [a]', 'with no glob'],
])('%s is refused', async ([options, message]) => {
  const config = `workers: { w: { type: local } }\nbuilders: { b: { workers: w, ${options} } }`;
  expect(await loadText('farm.yaml', config, builtIns)).toMatchObject({
    errors: [{ line: 2, message: expect.stringContaining(message) }],
  });
});
