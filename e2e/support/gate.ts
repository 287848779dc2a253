import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { FarmDriver } from './farm-driver.ts';

/** Holds a step's command until the test lets it go on. */
export function gate(farm: FarmDriver, name: string) {
  const file = join(farm.folder, `${name}.gate`);
  return { wait: `until [ -e ${file} ]; do sleep 0.02; done`, open: () => writeFile(file, '') };
}

/** Waits until a step has printed something, and gives its output so far. */
export function printed(
  farm: FarmDriver,
  build: BuildReference,
  step: string,
  text: string,
): Promise<string> {
  return farm.until(async () => {
    const output = await farm.text(build, step).catch(() => '');
    return output.includes(text) && output;
  });
}
