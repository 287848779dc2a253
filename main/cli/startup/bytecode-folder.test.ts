import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { bytecodeFolder } from './bytecode-folder.ts';

const NOBODY = 65_534;

function newBundle(text) {
  const folder = mkdtempSync(join(tmpdir(), 'headrace-'));
  onTestFinished(() => {
    chmodSync(join(folder, 'cli'), 0o755);
    rmSync(folder, { recursive: true });
  });
  chmodSync(folder, 0o755);
  mkdirSync(join(folder, 'cli'));
  writeFileSync(join(folder, 'cli', 'main.cjs'), text);
  return join(folder, 'cli', 'main.cjs');
}

/** Root may write anywhere, so it asks as another user. */
async function folderWhenReadOnly(bundle) {
  chmodSync(dirname(bundle), 0o555);
  const code = `const { bytecodeFolder } = require(${JSON.stringify(join(import.meta.dirname, 'bytecode-folder.ts'))});
    if (process.getuid() === 0) process.setuid(${NOBODY});
    console.log(bytecodeFolder(process.argv[1], '/cache'));`;
  return (await execa(process.execPath, ['-e', code, bundle])).stdout;
}

test('bytecode is kept beside code whose folder can be written', () => {
  const bundle = newBundle('1');
  expect(bytecodeFolder(bundle, '/cache')).toBe(join(dirname(bundle), 'compiled'));
});

test("bytecode of installed code is kept in the user's cache, apart from that of any other version", async () => {
  const [first, same, other] = await Promise.all(['1', '1', '2'].map(newBundle).map(folderWhenReadOnly));
  expect(first).toMatch(/^\/cache\/compiled\/\w+$/);
  expect(same).toBe(first);
  expect(other).not.toBe(first);
});
