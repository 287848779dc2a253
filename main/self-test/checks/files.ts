import { createHash, randomBytes } from 'node:crypto';
import type { Check } from '../check.ts';
import { expectBytes, expectEqual } from '../mismatch.ts';

/** The last is longer than the 260 characters at which many programs of Windows stop. */
const NAMES = [
  'two  spaces.txt',
  '-rf',
  '.hidden',
  "it's $HOME & %PATH%; (a) [b] {c} #!^`",
  'café/日本語 🚀.txt',
  `${'a long name '.repeat(8)}folder/`.repeat(3) + 'file',
];
const POSIX_NAMES = ['"quoted" <a> *?|:', 'back\\slash', 'two\nlines', 'trailing dot.'];

const READ_FILES = `
const names = JSON.parse(process.argv[1]);
process.stdout.write(names.map((name) => require('fs').readFileSync(name, 'utf8')).join());`;

export const fileNames: Check = {
  name: 'file names',
  expects: 'files with odd names can be written, opened, copied, listed and fetched',
  async run(worker) {
    const names = [...NAMES, ...(worker.isWindows ? [] : POSIX_NAMES)].sort();
    const workdir = 'an odd földer';
    for (const name of names) await worker.write(`${workdir}/${name}`, name);
    const read = await worker.outputOf(READ_FILES, { workdir, args: [JSON.stringify(names)] });
    expectEqual('what a command reads', read.toString(), names.join());

    await worker.target.worker.copy(worker.locate(workdir), worker.locate('copy'), worker.signal);
    const files = await worker.fetch('copy');
    expectEqual('the names in a copy', [...files.keys()].sort(), names);
    for (const [name, { content }] of files) expectEqual('the content of a copy', content.toString(), name);
  },
};

/** The size is several times what a transfer has in flight at once, and is not a whole number of pieces. */
const LARGE_BYTES = 3 * 1024 ** 2 + 1;

const HASH_AND_REVERSE = `
const fs = require('fs');
const bytes = fs.readFileSync('large');
process.stdout.write(require('crypto').createHash('sha256').update(bytes).digest('hex'));
fs.writeFileSync('large', bytes.reverse());`;

export const transfers: Check = {
  name: 'transfers',
  expects: 'files arrive unchanged, in both directions',
  async run(worker) {
    const large = randomBytes(LARGE_BYTES);
    await worker.write('large', 'to be replaced');
    await worker.write('large', large);
    await worker.write('empty', '');
    await worker.write('program', '#!/bin/sh\n', { executable: true });
    const hash = (await worker.outputOf(HASH_AND_REVERSE)).toString();
    expectEqual('the SHA-256 of the sent file', hash, createHash('sha256').update(large).digest('hex'));

    const files = await worker.fetch('.');
    expectEqual('the files', [...files.keys()], ['empty', 'large', 'program']);
    expectBytes('the fetched file', files.get('large')?.content ?? Buffer.of(), large.reverse());
    expectEqual('the size of an empty file', files.get('empty')?.size, 0);
    if (worker.isWindows) return;
    const executables = [...files.values()].filter(({ executable }) => executable).map(({ path }) => path);
    expectEqual('the executable files', executables, ['program']);
  },
};
