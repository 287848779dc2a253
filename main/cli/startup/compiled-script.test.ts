import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync, existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';

/** A bundle that prints its own name, and exits with the status that it is given. */
function newBundle() {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [file, cache] = [join(folder, 'main.cjs'), join(folder, 'compiled', 'master')];
  writeFileSync(
    file,
    "console.log('é', require('node:path').basename(__filename)); process.exitCode = +process.argv[1] // end",
  );
  const code = `require(${JSON.stringify(join(import.meta.dirname, 'compiled-script.ts'))}).compile(...${JSON.stringify([file, cache])})()`;
  const run = async (status = 0) => {
    const { stdout, exitCode } = await execa(process.execPath, ['-e', code, `${status}`], { reject: false });
    expect({ stdout, exitCode }).toEqual({ stdout: 'é main.cjs', exitCode: status });
  };
  return { folder, cache, run };
}

test('the first run that succeeds saves the bytecode, and later ones leave it', async () => {
  const { cache, run } = newBundle();
  await run(2);
  expect(existsSync(cache)).toBe(false);
  await run();
  const { ino } = statSync(cache);
  await run();
  expect(statSync(cache).ino).toBe(ino);
});

test("bytecode that V8 refuses, such as another Node's, is replaced", async () => {
  const { cache, run } = newBundle();
  await run();
  const foreign = Buffer.alloc(statSync(cache).size, 1);
  writeFileSync(cache, foreign);
  await run();
  expect(readFileSync(cache).equals(foreign)).toBe(false);
});

test('a bundle runs where its bytecode cannot be saved', async () => {
  const { folder, run } = newBundle();
  writeFileSync(join(folder, 'compiled'), 'a file in the way');
  await run();
});
