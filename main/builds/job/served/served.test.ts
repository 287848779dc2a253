import { expect, test } from 'vitest';
import { BuildHarness } from '../../build-harness.fixture.ts';
import { actionsFarm, CHECKOUT, say } from '../uses/actions-farm.fixture.ts';

const start = async () => actionsFarm(await BuildHarness.forTest());
const use = (action: string, inputs: object, more: object = {}) => ({
  uses: `actions/${action}`,
  with: inputs,
  ...more,
});
const list = (folder: string) => say(`$(cd ${folder} && find . -type f | sort | xargs)`);

test("checkout gives the build's commit, or another ref, in the folder that is asked for", async () => {
  const { origin, run } = await start();
  await origin.git('tag', 'v1');
  const { a } = await run(
    {
      a: [
        use('checkout@v4', { 'fetch-depth': 0, ref: '${{ github.sha }}' }, { id: 'own' }),
        use('checkout@v4', { path: 'old', ref: 'v1' }),
        use('checkout@v4', { path: 'thin', 'sparse-checkout': 'src' }),
        say('${{ steps.own.outputs.commit }} $(cat README.md) $(cat old/README.md) $(ls thin | xargs)'),
        use('checkout@v4', { path: '../../elsewhere' }, { 'continue-on-error': true }),
        use('checkout@v4', { repository: "${{ format('{0}-two', github.repository) }}" }),
      ],
    },
    { 'README.md': 'newer', 'src/a': '', 'docs/b': '' },
  );
  expect(a.said).toEqual([`${await origin.git('rev-parse', 'HEAD')} newer widget README.md src`]);
  expect(a.log).toContain('The input "fetch-depth" has no effect');
  expect(a.log).toContain('"path" must lie in the workspace');
  expect(a).toMatchObject({ result: 'failure', log: expect.stringContaining('only its own repository') });
});

test('artifacts pass between jobs, from the deepest folder that holds all their paths', async () => {
  const { run } = await start();
  const { make, take } = await run({
    make: [
      { run: 'mkdir -p out/a/deep out/b; cd out; touch a/1.js a/deep/2.js a/3.map a/.hidden b/4.txt' },
      use('upload-artifact@v4', { name: 'web-all', path: 'out/a\nout/b/*.txt\n!**/*.map' }),
      use('upload-artifact@v4', { name: 'web-one', path: 'out/a/1.js' }),
      use('upload-artifact@v4', {
        name: 'web-one',
        path: '${{ github.workspace }}/out/b/4.txt',
        overwrite: true,
      }),
      use('upload-artifact@v4', { name: 'dots', path: 'out/a/*', 'include-hidden-files': true }),
      use('upload-artifact@v4', { name: 'none', path: 'missing' }),
    ],
    take: {
      needs: 'make',
      steps: [
        ...[use('download-artifact@v4', { name: 'dots', path: 'one' }), list('one')],
        ...[use('download-artifact@v4', { pattern: 'web-*', path: 'each' }), list('each')],
        ...[
          use('download-artifact@v4', { pattern: 'web-*', path: 'all', 'merge-multiple': true }),
          list('all'),
        ],
        use('download-artifact@v4', { name: 'dot' }, { 'continue-on-error': true }),
        use(
          'upload-artifact@v4',
          { path: 'missing', 'if-no-files-found': 'error' },
          { id: 'no', 'continue-on-error': true },
        ),
        say('${{ steps.no.outcome }}'),
        use('upload-artifact@v4', { name: 'dots', path: 'one' }),
      ],
    },
  });
  expect(make).toMatchObject({ result: 'success', log: expect.stringContaining('No file matches missing') });
  expect(take.said).toEqual([
    './.hidden ./1.js ./3.map ./deep/2.js',
    './web-all/a/1.js ./web-all/a/deep/2.js ./web-all/b/4.txt ./web-one/4.txt',
    './4.txt ./a/1.js ./a/deep/2.js ./b/4.txt',
    'failure',
  ]);
  expect(take.log).toContain('Did you mean "dots"?');
  expect(take).toMatchObject({
    result: 'failure',
    log: expect.stringContaining('has an artifact "dots" already'),
  });
});

test('a cache is saved by a job that passes, and found by its key or a prefix', async () => {
  const { run } = await start();
  const job = async (key: string, last = 'true') => {
    const steps = [
      use('cache@v4', { path: 'deps', key, 'restore-keys': 'deps-' }, { id: 'cache' }),
      say('hit=${{ steps.cache.outputs.cache-hit }} $(cat deps/from 2>/dev/null)'),
      { run: `mkdir -p deps; echo ${key} > deps/from; ${last}` },
    ];
    return (await run({ a: steps })).a.said.join();
  };
  expect(await job('deps-0', 'false')).toBe('hit=');
  expect(await job('deps-1')).toBe('hit=');
  expect(await job('deps-2')).toBe('hit=false deps-1');
  expect(await job('deps-1')).toBe('hit=true deps-1');
});

test("a cache leaves out the worker's own folders, and is then no hit", async () => {
  const { run } = await start();
  const cache = { path: '${{ runner.temp }}/kept\n~/.npm', key: 'k' };
  const { a } = await run({
    a: [
      { run: 'echo saved > "$RUNNER_TEMP/kept"' },
      use('cache/save@v4', cache),
      { run: 'rm "$RUNNER_TEMP/kept"' },
      use('cache/restore@v4', cache, { id: 'back' }),
      say(
        '${{ steps.back.outputs.cache-hit }} ${{ steps.back.outputs.cache-matched-key }} $(cat "$RUNNER_TEMP/kept")',
      ),
      use('cache/restore@v4', { ...cache, key: 'other', 'fail-on-cache-miss': true }),
    ],
  });
  expect(a).toMatchObject({ said: ['false k saved'], result: 'failure' });
  expect(a.log).toContain('~/.npm is not cached');
});

test("a branch's cache never serves the default branch", async () => {
  const { farm, origin, commit, finished } = await start();
  const steps = [
    use('cache@v4', { path: 'from', key: 'k-${{ github.run_id }}', 'restore-keys': 'k-' }),
    say('$(cat from 2>/dev/null || echo nothing)'),
    { run: 'echo "$GITHUB_REF_NAME" > from' },
  ];
  await commit({ a: steps });
  await origin.git('branch', 'topic');
  const build = async (branch: string) =>
    (await finished(await farm.force('widget', { branch }))).a.said.join();
  expect([await build('topic'), await build('main'), await build('topic')]).toEqual([
    'nothing',
    'nothing',
    'topic',
  ]);
});

test("setup-node takes its version from a file, and keeps global packages in the job's folder", async () => {
  const { run } = await start();
  const { a } = await run(
    {
      a: [
        CHECKOUT,
        use(
          'setup-node@v4',
          { 'node-version-file': '.nvmrc', 'registry-url': 'http://127.0.0.1:1', scope: 'Acme' },
          { id: 'node' },
        ),
        say('${{ steps.node.outputs.node-version }}'),
        say('$(node --version)'),
        say('$(npm prefix --global) $(npm config get @acme:registry)'),
        use('setup-node@v4', { architecture: 'ppc64' }),
      ],
    },
    { '.nvmrc': '>=18\n' },
  );
  expect(a.said).toEqual([
    expect.stringMatching(/^v\d+\./),
    a.said[0],
    expect.stringMatching(/\/temp\/npm-\S+ http:\/\/127.0.0.1:1\/$/),
  ]);
  expect(a).toMatchObject({ result: 'failure', log: expect.stringContaining('and not ppc64') });
});

test("the cache of a setup action keeps a package manager's folder, by its lock file", async () => {
  const { run } = await start();
  const steps = [
    CHECKOUT,
    use('setup-node@v4', { cache: 'npm' }, { id: 'node' }),
    say('${{ steps.node.outputs.cache-hit }} $(cat "$NPM_CONFIG_CACHE/from" 2>/dev/null)'),
    { run: 'folder=$(npm config get cache); mkdir -p "$folder"; cp package-lock.json "$folder/from"' },
  ];
  const job = async (lock: string, more = '') =>
    (await run({ a: steps }, { 'package-lock.json': lock, more })).a.said.join();
  expect([await job('one'), await job('one', 'more'), await job('two')]).toEqual([
    'false',
    'true one',
    'false one',
  ]);
});
