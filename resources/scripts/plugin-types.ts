import { cp, rm, stat, writeFile } from 'node:fs/promises';
import { execa } from 'execa';

const FOLDER = 'dist/types';

/** What editors read for "headrace/plugin". zod is bundled, not installed, so its declarations come along. */
export async function buildPluginTypes(): Promise<void> {
  await rm(FOLDER, { recursive: true, force: true });
  await execa(
    'tsc',
    [
      ...['main/sdk/plugin.ts', '--ignoreConfig', '--declaration', '--emitDeclarationOnly', '--noCheck'],
      ...['--module', 'preserve', '--rootDir', '.', '--outDir', FOLDER],
    ],
    { preferLocal: true },
  );
  // An earlier release wrote this path into the tsconfig.json beside users' plugins.
  await writeFile(`${FOLDER}/main/model/plugin.d.ts`, "export * from '../sdk/plugin.ts';\n");
  await cp('node_modules/zod', `${FOLDER}/node_modules/zod`, {
    recursive: true,
    filter: async (path) =>
      /(?:\.d\.c?ts|package\.json|LICENSE)$/.test(path) || (await stat(path)).isDirectory(),
  });
}
