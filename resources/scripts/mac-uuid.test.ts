import { copyFile, mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { afterPack } from './mac-uuid.ts';

/** A real Mach-O file, which has the same header as an executable. */
const machO = (arch: string) => `node_modules/better-sqlite3/prebuilds/darwin-${arch}.node`;

async function pack(id: string, source: string, electronPlatformName = 'darwin') {
  const appOutDir = await mkdtemp(join(tmpdir(), 'headrace-'));
  onTestFinished(() => rm(appOutDir, { recursive: true }));
  const file = join(appOutDir, 'Headrace.app/Contents/MacOS/Headrace');
  await mkdir(dirname(file), { recursive: true });
  await copyFile(source, file);
  await afterPack({
    electronPlatformName,
    appOutDir,
    packager: { appInfo: { id, productFilename: 'Headrace' } },
  });
  return readFile(file);
}

test.each(['arm64', 'x64'])(
  "on %s the UUID becomes the app's own, and nothing else changes",
  async (arch) => {
    const before = await readFile(machO(arch));
    const start = before.indexOf(Buffer.from('1b00000018000000', 'hex')) + 8;
    const packed = await Promise.all(['one', 'one', 'other'].map((id) => pack(id, machO(arch))));
    const [old, one, again, other] = [before, ...packed].map((bytes) =>
      bytes.toString('hex', start, start + 16),
    );
    expect(again).toBe(one);
    expect(new Set([old, one, other]).size).toBe(3);
    expect(packed[0].fill(0, start, start + 16).equals(before.fill(0, start, start + 16))).toBe(true);
  },
);

test('a file of another kind fails the build for macOS, and no other', async () => {
  await expect(pack('one', 'package.json')).rejects.toThrow('is not a Mach-O executable');
  expect(await pack('one', 'package.json', 'linux')).toEqual(await readFile('package.json'));
});

test('the bundle is packed with this hook, and says why it needs the local network', async () => {
  const config = parse(await readFile('electron-builder.yml', 'utf8'));
  expect(config.afterPack).toBe('./resources/scripts/mac-uuid.ts');
  expect(config.mac.extendInfo.NSLocalNetworkUsageDescription).toContain('workers');
});
