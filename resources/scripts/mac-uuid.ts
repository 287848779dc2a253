// macOS 15 grants the local network by the UUID of an app's executable, and every app on one release of Electron
// would have the same. electron-builder runs `afterPack` before it signs.
import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { AfterPackContext } from 'electron-builder';

// From <mach-o/loader.h>.
const MH_MAGIC_64 = 0xfeedfacf;
const LC_UUID = 0x1b;
const COMMAND_COUNT_AT = 16;
const HEADER_BYTES = 32;

export async function afterPack({
  electronPlatformName,
  appOutDir,
  packager,
}: AfterPackContext): Promise<void> {
  if (electronPlatformName !== 'darwin') return;
  const { id, productFilename } = packager.appInfo;
  const file = join(appOutDir, `${productFilename}.app`, 'Contents', 'MacOS', productFilename);
  const executable = await readFile(file);
  const uuid = uuidOf(executable, file);
  // With the old one in it, each processor and each release of Electron still has a UUID of its own.
  createHash('sha256').update(id).update(uuid).digest().copy(uuid);
  // Marks it as a UUID of version 8, which is free in form.
  uuid.writeUInt8((uuid.readUInt8(6) & 0x0f) | 0x80, 6);
  uuid.writeUInt8((uuid.readUInt8(8) & 0x3f) | 0x80, 8);
  await writeFile(file, executable);
}

/** The bytes of the UUID, as a view into the executable. */
function uuidOf(executable: Buffer, file: string): Buffer {
  const count = executable.readUInt32LE(0) === MH_MAGIC_64 ? executable.readUInt32LE(COMMAND_COUNT_AT) : 0;
  for (let at = HEADER_BYTES, index = 0; index < count; index++, at += executable.readUInt32LE(at + 4))
    if (executable.readUInt32LE(at) === LC_UUID) return executable.subarray(at + 8, at + 24);
  throw new Error(`${file} is not a Mach-O executable for one processor, with a UUID.`);
}
