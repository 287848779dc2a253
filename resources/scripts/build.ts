import { rm } from 'node:fs/promises';
import { build as bundle, type BuildOptions } from 'esbuild';
import { build as buildPages } from 'vite';
import manifest from '../../package.json' with { type: 'json' };
import { lean } from './lean-bundle.ts';
import { buildPluginTypes } from './plugin-types.ts';

const forNode: BuildOptions = {
  bundle: true,
  platform: 'node',
  logLevel: 'warning',
  define: { 'import.meta.filename': '__filename' },
};

// These load native code or files of their own, so they are installed. Every other package is bundled.
const external = Object.keys(manifest.dependencies);

const targets: Record<string, () => Promise<unknown>> = {
  agent: () =>
    bundle({ ...forNode, entryPoints: ['agent/main.ts'], outfile: 'dist/agent.cjs', target: 'node18' }),

  async cli() {
    await rm('dist/cli', { recursive: true, force: true });
    await bundle({ ...forNode, entryPoints: ['main/cli/launcher.ts'], outfile: 'dist/headrace.cjs' });
    await bundle({ ...forNode, ...lean, entryPoints: ['main/cli/main.ts'], outdir: 'dist/cli', external });
    // The app runs this thread too.
    await bundle({
      ...forNode,
      ...lean,
      entryPoints: ['main/background.ts'],
      outdir: 'dist',
      target: 'node18',
      external,
    });
  },

  electron: () =>
    bundle({
      ...forNode,
      ...lean,
      entryPoints: ['electron/main.ts', 'electron/preload.ts'],
      outdir: 'dist/electron',
      target: 'node18',
      external: [...external, 'electron'],
    }),

  types: buildPluginTypes,

  renderer: () => buildPages({ configFile: 'renderer/vite.config.ts', logLevel: 'warn' }),
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(targets);
for (const name of wanted) {
  const target = targets[name];
  if (!target)
    throw new Error(`There is no target "${name}". Choose from ${Object.keys(targets).join(', ')}.`);
  await target();
}
