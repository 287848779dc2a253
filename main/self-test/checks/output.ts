import type { Check } from '../check.ts';
import { expectBytes } from '../mismatch.ts';
import { expectEnd } from '../tested-worker.ts';

const LINES = 100_000;
const PADDING = ' the quick brown fox jumps over the lazy dog, and then it does so once more\n';

/** One write is far more than any pipe holds, so it ends only if the agent reads meanwhile. */
const PRINT_LINES = `
const lines = Array.from({ length: ${LINES} }, (_, line) => line + ${JSON.stringify(PADDING)});
process.stdout.write(lines.join(''));`;

export const largeOutput: Check = {
  name: 'large output',
  expects: 'the 8 MB that a command writes at once arrive whole',
  async run(worker) {
    const lines = Array.from({ length: LINES }, (_, line) => `${line}${PADDING}`);
    expectBytes('stdout', await worker.outputOf(PRINT_LINES), Buffer.from(lines.join('')));
  },
};

/** Every pair of bytes, so also each line end, each end-of-file mark and each kind of broken UTF-8. */
const PRINT_PAIRS = `
const pairs = Buffer.alloc(2 * 65536);
for (let pair = 0; pair < 65536; pair++) pairs.writeUInt16BE(pair, 2 * pair);
process.stdout.write(pairs);
process.stderr.write(Buffer.from(pairs).reverse());`;

export const binaryOutput: Check = {
  name: 'binary output',
  expects: 'every byte arrives unchanged, on stdout and on stderr',
  async run(worker) {
    const pairs = Buffer.alloc(2 * 65_536);
    for (let pair = 0; pair < 65_536; pair++) pairs.writeUInt16BE(pair, 2 * pair);
    const { stdout, stderr } = expectEnd(await worker.runScript(PRINT_PAIRS), 'exit code 0');
    expectBytes('stdout', stdout, pairs);
    expectBytes('stderr', stderr, pairs.reverse());
  },
};
