import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { appendFile, mkdir, readFile, symlink, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test, vi } from 'vitest';
import { TestRepository } from '../../../e2e/support/git-repository.ts';
import { BuildHarness } from '../build-harness.fixture.ts';
import { startMicromambaMirror, SYSTEM_PATH } from './tools.fixture.ts';

// These install real packages, from the conda-forge that this machine's micromamba reaches.
vi.setConfig({ testTimeout: 600_000 });

const micromamba = (await execa('sh', ['-c', 'command -v micromamba'])).stdout;

/** A farm whose worker has the system's own programs and, unless `isBare`, micromamba. */
async function newFarm({ isBare = false } = {}): Promise<BuildHarness> {
  const farm = await BuildHarness.forTest();
  const bin = join(farm.folder, 'bin');
  await mkdir(bin);
  if (!isBare) await symlink(micromamba, join(bin, 'micromamba'));
  Object.assign(farm.env, {
    PATH: `${bin}:${SYSTEM_PATH}`,
    MAMBA_EXE: undefined,
    MAMBA_ROOT_PREFIX: undefined,
  });
  return farm;
}

function config(builders: Record<string, [tools: string, command: string, rest?: string]>): string {
  const entries = Object.entries(builders).map(
    ([name, [tools, command, rest = '']]) =>
      `  ${name}: { workers: here, tools: ${tools}, steps: [{ name: run, command: ${JSON.stringify(command)} }], ${rest} }`,
  );
  return `workers: { here: { type: local, allowUntrusted: true } }\nbuilders:\n${entries.join('\n')}\n`;
}

function prefixes(farm: BuildHarness, folder = '.tools'): string[] {
  const root = join(farm.home, 'workers/here', folder);
  const names = existsSync(root) ? readdirSync(root) : [];
  return names.filter((name) => /^[\da-f]{12}-/.test(name)).map((name) => join(root, name));
}

test('two Nodes and a Python are each installed once, side by side, by a micromamba that the master sends', async () => {
  const mirror = await startMicromambaMirror(await readFile(micromamba));
  const farm = await newFarm({ isBare: true });
  const node = 'node -p process.version && npm --version';
  await farm.start(
    `micromambaMirror: ${mirror.url}\n` +
      config({
        a: ['{ node: 22 }', node],
        b: ['{ node: 24 }', node],
        c: ['{ node: 22 }', node],
        d: ['{ python: 3.10 }', 'python --version && python3 -m venv venv && pip --version | grep -F 3.10'],
      }),
  );
  const builds = await Promise.all(['a', 'b', 'c', 'd'].map((name) => farm.build(name)));
  expect(builds.map(({ result, text }) => result + text)).toEqual(Array(4).fill('success'));
  for (const [index, major] of ['22', '24', '22', '3.10'].entries()) {
    const exact = builds[index].steps[0].text.split(' ')[1];
    expect(exact.startsWith(`${major}.`)).toBe(true);
    expect(await farm.text(builds[index], 'run')).toContain(`${exact}\n`);
  }
  expect(prefixes(farm)).toHaveLength(3);
  expect(mirror.downloads).toBe(1);
  expect(await farm.rows(await farm.build('d'), 'tools')).toEqual([
    expect.stringMatching(/^python 3\.10\.\d+: installed in /),
  ]);
});

test('an install goes on through a restart of the master, and one that is killed or damaged is made again', async () => {
  const farm = await newFarm();
  await farm.start(config({ b: ['{ node: 22 }', 'npm --version'] }));
  const isInstalling = (others: string[]) => () => prefixes(farm).some((prefix) => !others.includes(prefix));

  await farm.force('b');
  await expect.poll(isInstalling([]), { timeout: 300_000 }).toBe(true);
  const [unfinished] = prefixes(farm);
  const pid = Number(
    (await execa('pgrep', ['-f', `create --yes --prefix ${unfinished}`])).stdout.split('\n')[0],
  );
  const group = Number(readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ')[4]);
  process.kill(-group, 'SIGKILL');
  expect((await farm.buildWhen('b', 1)).result).toBe('exception');

  await farm.force('b');
  await expect.poll(isInstalling([unfinished]), { timeout: 300_000 }).toBe(true);
  await farm.restart();
  const resumed = await farm.buildWhen('b', 2);
  expect(resumed.result).toBe('success');
  expect((await farm.text(resumed, 'tools')).match(/^Installing /gm)).toHaveLength(1);
  expect(prefixes(farm)).toHaveLength(1);

  await appendFile(join(prefixes(farm)[0], 'lib/node_modules/npm/bin/npm-cli.js'), 'throw 1');
  const unpacked = await execa('find', [join(prefixes(farm)[0], '../mamba'), '-name', 'npm-cli.js']);
  expect(unpacked.stdout).toBe('');
  const healed = await farm.build('b');
  expect(healed.result).toBe('success');
  expect(await farm.text(healed, 'tools')).toContain('have changed or are missing');
});

test('what an untrusted build adds to its tools does not reach a trusted one', async () => {
  const farm = await newFarm();
  const repository = await TestRepository.create(join(farm.folder, 'widget'));
  await repository.commit({ a: '' });
  await execa('git', ['-C', repository.folder, 'update-ref', 'refs/pull/1/head', 'HEAD']);
  await farm.start(
    `repositories: { widget: { type: git, url: ${repository.folder}, pollInterval: 0, pullRequests: true } }\n` +
      config({ b: ['{ zlib: 1 }', 'ls $CONDA_PREFIX; touch $CONDA_PREFIX/planted'] }),
  );
  expect(await farm.build('b', { branch: 'refs/pull/1/head' })).toMatchObject({
    result: 'success',
    untrusted: true,
  });
  expect(existsSync(join(prefixes(farm, '.untrusted/.tools')[0], 'planted'))).toBe(true);
  expect(await farm.text(await farm.build('b'), 'run')).toMatch(/^conda-meta\n(?!.*planted)/s);
});

test("the worker's conda settings count, and the builder's variables do not", async () => {
  const farm = await newFarm();
  const empty = join(farm.folder, 'channel');
  await mkdir(join(empty, 'noarch'), { recursive: true });
  await writeFile(join(empty, 'noarch/repodata.json'), '{"info":{"subdir":"noarch"},"packages":{}}');
  await farm.start(
    config({
      a: ['{ zlib: 1 }', 'true', `env: { CONDA_CHANNELS: 'file://${empty}' }`],
      b: ['{ xz: 5 }', 'true'],
    }),
  );
  expect((await farm.build('a')).result).toBe('success');
  await writeFile(join(farm.folder, '.condarc'), `channels: ['file://${empty}']\n`);
  expect(await farm.build('b')).toMatchObject({
    result: 'exception',
    text: expect.stringMatching(/^tools: Worker here cannot get xz 5: xz .* does not exist/),
  });
});

test("a library is installed for the Python that is asked for, even if that is the worker's own", async () => {
  const farm = await newFarm();
  const own = /\d+\.\d+/.exec((await execa('/usr/bin/python3', ['--version'])).stdout)[0];
  await farm.start(
    config({
      alone: [`{ python: ${own} }`, 'python -c "import sys; print(sys.prefix)"'],
      b: [`{ python: ${own}, iniconfig: '*' }`, 'python -c "import iniconfig" && python --version'],
    }),
  );
  expect(await farm.text(await farm.build('alone'), 'run')).toBe('/usr\n');
  expect(await farm.text(await farm.build('b'), 'run')).toContain(`Python ${own}.`);
});
