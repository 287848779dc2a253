// Restoring a node_modules of 30,000 files that the worker has, against `cp -a` of the same folder on the same disk.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { growth, printTable } from './figures.ts';
import { median, repeat, timed } from './measure.ts';
import { Headrace } from './peers/headrace.ts';

const PACKAGES = 1000;
const FOLDERS = ['.', 'lib', 'lib/util', 'types'];
const FILES_IN_PACKAGE = 30;
/** In KiB. Most files of a package are small, and a few are bundles. Together they take about 280 MiB. */
const SIZES = [0.2, 0.5, 0.5, 1, 1, 1, 2, 2, 2, 3, 4, 6, 8, 16, 96];
const RUNS = 5;

export async function cacheRestore(scratch: string): Promise<void> {
  const source = join(scratch, 'node_modules');
  writeModules(source);
  const steps = [{ name: 'install', command: ['cp', '-a', source, '.'], cache: { paths: 'node_modules' } }];
  const peer = await Headrace.start({ b: { worker: 'w0', commands: [] } }, {}, { steps });
  try {
    const workdir = join(peer.farm.folder, 'w0/b/build');
    const target = join(workdir, 'node_modules');
    // Neither side pays for what the one before it has deleted or left unwritten.
    const empty = () => execa('sh', ['-c', 'rm -rf "$0" && sync', target]);
    await peer.passed(await peer.force('b'));

    const runs = await repeat(RUNS, async () => {
      await empty();
      const copy = await timed(() => execa('cp', ['-a', source, workdir]));
      await empty();
      const [{ text, startedAt, finishedAt }] = (await peer.farm.build('b')).steps;
      assert.equal(text, 'restored from the cache of b #1');
      return { copy, restore: Date.parse(finishedAt) - Date.parse(startedAt) };
    });
    assert.equal(await listing(target), await listing(source));
    await execa('diff', ['-r', '--no-dereference', source, target]);
    const figure = (side: 'copy' | 'restore') => ({
      '30,000 files (ms)': median(runs.map((run) => run[side])),
    });
    printTable(
      { 'cp -a': figure('copy'), 'A cached step': figure('restore') },
      { ...growth, heading: 'Ratio' },
    );
  } finally {
    await peer.dispose();
  }
}

function writeModules(folder: string): void {
  mkdirSync(join(folder, '.bin'), { recursive: true });
  for (let number = 0; number < PACKAGES; number++) {
    const root = join(folder, `package-${number}`);
    for (const name of FOLDERS) mkdirSync(join(root, name), { recursive: true });
    for (let index = 0; index < FILES_IN_PACKAGE; index++) {
      const content = randomBytes(Math.round(SIZES[index % SIZES.length] * 512)).toString('hex');
      const file = join(root, FOLDERS[index % FOLDERS.length], `file-${index}.js`);
      writeFileSync(file, content, { mode: index === 0 ? 0o755 : 0o644 });
    }
    if (number % 10 === 0)
      symlinkSync(`../package-${number}/file-0.js`, join(folder, '.bin', `tool-${number}`));
  }
}

async function listing(folder: string): Promise<string> {
  const { stdout } = await execa('find', [folder, '-printf', '%P %y %m %l\\n']);
  return stdout.split('\n').sort().join('\n');
}
