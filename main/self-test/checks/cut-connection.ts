import { type Check, Skipped } from '../check.ts';
import { expectBytes, expectEqual } from '../mismatch.ts';
import { expectEnd } from '../tested-worker.ts';

/** Counts until the file `enough` appears, which only the next connection can bring. A second start would find `started`. */
const COUNT = `
const fs = require('fs');
fs.writeFileSync('started', '', { flag: 'wx' });
let count = 0;
const timer = setInterval(() => {
  process.stdout.write(count++ + '\\n');
  if (!fs.existsSync('enough') && count < 20000) return;
  clearInterval(timer);
  process.stderr.write(String(count));
}, 5);`;

export const cutConnection: Check = {
  name: 'cut connection',
  expects: 'the worker connects again, and a command has run on meanwhile',
  async run(worker) {
    const started = Promise.withResolvers<undefined>();
    const counting = worker.runScript(COUNT, { onOutput: () => started.resolve(undefined) });
    await Promise.race([
      started.promise,
      counting.then((early) => expectEnd(early, 'a command that runs on')),
    ]);
    const obstacle = worker.target.cut();
    const [finished] = await Promise.all([counting, worker.write('enough', '')]);
    if (obstacle) throw new Skipped(obstacle);

    const { epoch } = await worker.target.worker.facts(worker.signal);
    expectEqual('whether the agent outlived the connection', epoch === worker.facts.epoch, true);
    const { stdout, stderr } = expectEnd(finished, 'exit code 0');
    const lines = Array.from({ length: Math.min(Number(stderr), 20_000) }, (_, count) => `${count}\n`);
    expectBytes('its output', stdout, Buffer.from(lines.join('')));
  },
};
