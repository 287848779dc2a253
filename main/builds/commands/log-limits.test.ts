import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildPath } from '../../client/client.ts';
import { BuildHarness } from '../build-harness.fixture.ts';

/** A worker whose agent never hears of the cap. */
const UNCAPPED_WORKER = `
  import { spawn } from 'node:child_process';
  const shell = spawn('sh', { stdio: ['pipe', 'inherit', 'inherit'] }).on('exit', () => process.exit());
  process.stdin.on('end', () => shell.stdin.end()).on('data', (bytes) => {
    shell.stdin.write(bytes.toString('latin1').replace(/"maxLogBytes":(?=\\d)/, '"maxLogBytez":'), 'latin1');
  });
`;

const farm = await BuildHarness.forFile();

await farm.write('uncapped.mjs', UNCAPPED_WORKER);
await farm.start(String.raw`
  maxLogSize: 10kB
  workers:
    here: { type: local }
    uncapped: { type: command, command: ['${process.execPath}', '${join(farm.home, 'uncapped.mjs')}'] }
  builders:
    split:
      workers: here
      steps:
        - { name: bytes, logEnviron: false, command: printf '\342\202'; sleep 1; printf '\254\377\n' }
        - { name: frames, logEnviron: false, command: printf '1%%\r50%%\r100%%\r'; sleep 0.2; printf '\n' }
    coloured:
      workers: here
      steps: [{ logEnviron: false, command: "printf '\\033[31m'; seq 2000; printf '\\033[m'" }]
    long:
      workers: here
      steps:
        - { name: cut, command: seq 100000 | tee side.log, logfiles: { side: side.log } }
        - { name: whole, command: seq 100000, maxLogSize: 1MB }
    endless: { workers: uncapped, steps: [{ command: 'yes' }] }
`);

test('output that is split between writes is stored exactly, and shown whole', async () => {
  const build = await farm.build('split');
  const stored = await farm.bytes(`${buildPath(build)}/steps/bytes/logs/stdio/text`);
  expect([...stored]).toEqual([0o342, 0o202, 0o254, 0o377, 10]);
  expect((await farm.rows(build, 'bytes')).slice(2, -1)).toEqual(['€\uFFFD']);
  expect((await farm.rows(build, 'frames')).slice(2, -1)).toEqual(['100%']);
});

test('a colour set on the first line shows on the thousandth', async () => {
  const build = await farm.build('coloured');
  const [row] = await farm.list(`${buildPath(build)}/steps/shell/logs/stdio/rows?from=1001&count=1`);
  expect(JSON.stringify(row)).toMatch(/\[31m1000/);
});

test('past maxLogSize the head and the tail of each log are kept, and the gap is stated', async () => {
  const all = Array.from({ length: 100_000 }, (_, n) => `${n + 1}\n`).join('');
  const build = await farm.build('long');
  expect(build.result).toBe('success');
  expect(await farm.text(build, 'whole')).toBe(all);
  for (const log of ['stdio', 'side'])
    expect(await farm.text(build, 'cut', log)).toBe(all.slice(0, 5000) + all.slice(-5000));
  const rows = await farm.list(`${buildPath(build)}/steps/cut/logs/side/rows?from=1200&count=100`);
  expect(rows.map(({ text }) => text)).toContain(
    '578,895 bytes are left out here, since maxLogSize is 10,000 bytes.',
  );
});

test('the master ends a command whose worker does not keep to maxLogSize', async () => {
  const [step] = (await farm.build('endless')).steps;
  expect(step).toMatchObject({ result: 'exception', text: expect.stringContaining('sent more output than') });
  expect(step.logs[0].bytes).toBeLessThanOrEqual(10_000);
});
